"""A script that does what `python -m concealed_voter` does, with the copy that it belongs to.

The Python that runs a job need not have this package, as in a conda environment. We cannot put the
package's folder on PYTHONPATH: for an installed package that is all of site-packages, whose
libraries would hide the environment's own. So the package is loaded from its path, and alone.
"""

import runpy
import sys
from importlib.machinery import PathFinder
from importlib.util import module_from_spec
from pathlib import Path

if __name__ == "__main__":
    spec = PathFinder.find_spec("concealed_voter", [str(Path(__file__).parents[2])])
    assert spec and spec.loader
    sys.modules[spec.name] = package = module_from_spec(spec)
    spec.loader.exec_module(package)
    runpy.run_module(spec.name, run_name="__main__", alter_sys=True)
