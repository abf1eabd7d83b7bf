"""The record of a run: what it takes to regenerate it, and a checksum of all that it made."""

import hashlib
import platform
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from typing import Any

from concealed_voter import __version__
from concealed_voter.sources import STAGES, stage_digest
from concealed_voter.store import FORMAT_VERSION

PACKAGES = ("snakemake", "numpy", "scipy", "numba", "llvmlite", "pandas", "matplotlib", "networkx")
# Everything that a target can write in its folder, whatever the config.
_OUR_FILES = (
    "figures/fig[1-6]_*",
    "figures/fig[SN][1-6]_*",
    "figures/study_*",
    "raw/*.npz",
    "tables/studies/*.csv",
    "tables/figure[24]_trajectory.csv",
    *(f"tables/{name}.csv" for name in ("claims", "distributions", "finite_size", "transients")),
    "claims.md",
)


def provenance(config: dict[str, Any], outputs: list[str]) -> dict[str, Any]:
    return {
        "format": FORMAT_VERSION,
        "concealed_voter": __version__,
        "created": datetime.now(UTC).isoformat(timespec="seconds"),
        "platform": platform.platform(),
        "python": platform.python_version(),
        "packages": {package: version(package) for package in PACKAGES},
        "sources": {stage: stage_digest(stage) for stage in STAGES},
        "seed": config["seed"],
        "sha256": {path.removeprefix("results/"): checksum(Path(path)) for path in sorted(outputs)},
        "config": config,
    }


def checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def retire_others(results: Path, outputs: list[str]) -> None:
    """Move aside what an earlier config made, so that it does not pass for a current result."""
    current = set(map(Path, outputs))
    others = [path for ours in _OUR_FILES for path in results.glob(ours) if path not in current]
    for path in others:
        retired = results / "earlier" / path.relative_to(results)
        retired.parent.mkdir(parents=True, exist_ok=True)
        path.replace(retired)
    if others:
        print(f"notice: moved {len(others)} files of an earlier config to {results}/earlier/")
