"""Where compiled kernels are kept. The plan asks too, so this does not import numba."""

import os
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path

import platformdirs

from concealed_voter.support.sources import digest, text_digest


@cache
def cache_folder(package: str, numba_version: str | None) -> Path | None:
    """A writable folder for a subpackage's kernels. Its name covers all that goes into them."""
    source = text_digest("support/jit.py", "model", package)
    name = f"{package}-{digest(f'{source} {numba_version} {sys.version}')}"
    roots = [os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir()]
    if Path(".snakemake").is_dir():  # a pipeline job whose home is read-only
        roots.append(".snakemake")
    for root in roots:
        folder = Path(root, "concealed-voter", name).absolute()
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            if os.access(folder, os.W_OK):
                return folder
    return None
