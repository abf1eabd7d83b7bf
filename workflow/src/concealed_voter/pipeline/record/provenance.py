"""The record of a run: what it takes to regenerate it, and a checksum of all that it made."""

import platform
from datetime import UTC, datetime

from concealed_voter import __version__
from concealed_voter.pipeline.record.receipts import Json, Receipts, is_costly
from concealed_voter.support.records import FORMAT_VERSION
from concealed_voter.support.sources import STREAMS, stream_version

# Random streams that a library makes, and does not promise to keep from one version to the next.
_BORROWED_STREAMS = {"figures_2_and_4": "numpy", "random_graphs": "networkx"}


def provenance(
    receipts: Receipts,
    results: list[str],
    *,
    stages: Json,
    packages: Json,
    config: Json,
    **more: Json,
) -> Json:
    """Return `provenance.json` from the receipts. `stages` has digests of the steps' source."""
    made = {name: receipts.read(name) for name in sorted(filter(None, map(receipts.name, results)))}
    costly = {source for each in made.values() for source in each["inputs"] if is_costly(source)}
    # Release 1 left no receipts, so the versions behind its batches are unknown.
    behind = {name: receipts.read(name).get("with") for name in sorted(costly)}
    borrowed = {stream: f"{name} {packages[name]}" for stream, name in _BORROWED_STREAMS.items()}
    return {
        "format": FORMAT_VERSION,
        "concealed_voter": __version__,
        "created": datetime.now(UTC).isoformat(timespec="seconds"),
        "platform": platform.platform(),
        "python": packages.pop("python"),
        "packages": packages,
        "sources": {stream: stream_version(stream) for stream in STREAMS} | borrowed | stages,
        "seed": config["seed"],
        "sha256": {name: receipt["sha256"] for name, receipt in made.items()},
        "made_with": {name: receipt["with"] for name, receipt in made.items()} | behind,
        "config": config,
        **more,
    }
