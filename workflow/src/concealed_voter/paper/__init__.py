"""What reproduces or extends the paper: one module for each figure, and the claims.

A module is a figure's because of its name, such as `fig3_…`, `figS1_…` or `figN5_…`, which is also
the name of the figure's files. The pipeline looks for these names in it, and only `draw` is needed:

draw(*tables)            Return the figure. `workflow/rules/figures.smk` names its tables.
KEYS                     Its config keys. They stand at the top level for the paper's figures,
                         under `supplement` for an S, and under `networks` for an N.
STUDY                    The name of its study, which for a new figure begins with "paper.".
make_study(config)       Return that study: the cells that are simulated.
solved_cells(config)     Return cells that are only solved exactly.
trace(config)            Return the job that follows a single run, as in Figures 2 and 4.
tabulate(*raw_files)     Return the rows of its own table, if a study's table will not do.
                         `workflow/rules/tables.smk` names the raw results.
table_options(config)    Return the keyword arguments of `tabulate`.
drawing_options(config)  Return the keyword arguments of `draw`. Fractions arrive there as text.

Planning imports all these modules, so they take slow libraries from `shared/deferred.py`.
"""

import re
from importlib import import_module
from pathlib import Path
from types import ModuleType


def figure_names(letter: str) -> list[str]:
    """Return the figures whose numbers follow `letter`, which is "", "S" or "N", in their order."""
    names = (path.stem for path in Path(__file__).parent.glob("fig*.py"))
    matches = (re.fullmatch(rf"fig{letter}(\d+)_\w+", name) for name in names)
    return [match[0] for match in sorted(filter(None, matches), key=lambda match: int(match[1]))]


def figure_module(name: str) -> ModuleType:
    return import_module(f"{__name__}.{name}")


PAPER_FIGURES = figure_names("") + figure_names("S")
NETWORK_FIGURES = figure_names("N")
FIGURES = PAPER_FIGURES + NETWORK_FIGURES
