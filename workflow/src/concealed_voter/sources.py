"""Digests of our own source, so that an edit invalidates exactly what it could have changed."""

import hashlib
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent

# The files and folders whose text decides each stage's output.
_THEORY = ("model.py", "formulas.py", "kimura.py")
_STORING = ("store.py", "pipeline/jobs.py")
_NETWORK_KERNELS = ("ancestry", "cell", "forward", "graph", "lineages", "sampling", "workers")
_NETWORK_JOBS = (*_THEORY, *_STORING, "tables/csv_file.py", "networks/pipeline/jobs.py")
STAGES = {
    "simulation": ("model.py", "jit.py", "simulation"),
    "solver": ("model.py", "jit.py", "solver"),
    "tables": (*_THEORY, *_STORING, "estimates.py", "reference.py", "tables"),
    "claims": (*_THEORY, *_STORING, "estimates.py", "claims"),
    "figures": (*_THEORY, *_STORING, "figures"),
    # What builds a network cell is in no stage: the cell's content is part of its name.
    "networks": (
        "jit.py",
        "simulation/generator.py",
        *(f"networks/{name}.py" for name in _NETWORK_KERNELS),
    ),
    "network_tables": (
        *_NETWORK_JOBS,
        "estimates.py",
        "tables/raw.py",
        *(f"networks/{name}.py" for name in ("pipeline/summary", "summaries", "theory")),
    ),
    "network_figures": (*_NETWORK_JOBS, "figures", "networks/figures"),
    "all": (".",),
}


@cache
def source_digest(*parts: str) -> str:
    """A digest of the named files and folders of the package, whatever their line endings."""
    checksum = hashlib.sha256()
    for part in parts:
        path = PACKAGE / part
        for file in sorted(path.rglob("*.py")) if path.is_dir() else [path]:
            checksum.update(file.read_bytes().replace(b"\r\n", b"\n"))
    return checksum.hexdigest()[:12]


def stage_digest(stage: str) -> str:
    return source_digest(*STAGES[stage])
