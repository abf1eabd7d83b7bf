"""Every job leaves a receipt for each file that it makes: from what, with what, and a checksum.

The plan reads them to know what is out of date, jobs to know that their inputs are as they were
made, and the provenance to know the versions.
"""

import json
import platform
from collections.abc import Iterable
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from concealed_voter.support.errors import InputError
from concealed_voter.support.files import checksum, write_text

Json = dict[str, Any]


class Receipts:
    """The receipts of one folder of results. A file's *name* is its path within that folder."""

    def __init__(self, results: str | Path) -> None:
        self.results = Path(results)

    def name(self, path: str | Path) -> str | None:
        """Return the file's name, or None if it lies outside the folder."""
        whole, root = Path(path).absolute(), self.results.absolute()
        return whole.relative_to(root).as_posix() if whole.is_relative_to(root) else None

    def read(self, name: str) -> Json:
        """Return the file's receipt, which is empty if it is missing or damaged."""
        try:
            return dict(json.loads(self._file(name).read_bytes()))
        except (OSError, ValueError, TypeError):
            return {}

    def is_current(self, name: str, settings: str) -> bool:
        """Return whether the file has this digest of settings, and its inputs are the same."""
        receipt = self.read(name)
        return receipt.get("settings") == settings and all(
            self.read(source).get("sha256") == made_from
            for source, made_from in receipt["inputs"].items()
            if made_from
        )

    def check(self, paths: Iterable[str]) -> dict[str, str | None]:
        """Return the checksums of a job's inputs by their names, or raise if one was changed."""
        sums: dict[str, str | None] = {}
        for name in filter(None, map(self.name, paths)):
            path = self.results / name
            # Batches and solves carry their own checksums, and their names say what they hold.
            sums[name] = None if is_costly(name) else checksum(path)
            if sums[name] and sums[name] != self.read(name).get("sha256"):
                raise InputError(
                    f"{path}: it was changed after it was made; "
                    "move it elsewhere, or delete it, and run again"
                )
        return sums

    def write(self, paths: Iterable[str], receipt: Json) -> None:
        for name in filter(None, map(self.name, paths)):
            own = receipt | {"sha256": checksum(self.results / name)}
            write_text(self._file(name), json.dumps(own, indent=1) + "\n")

    def _file(self, name: str) -> Path:
        return self.results / "plan" / f"{name}.receipt.json"


def is_costly(name: str) -> bool:
    return name.removeprefix("networks/").startswith(("batches/", "exact/"))


def versions(packages: Iterable[str]) -> dict[str, str | None]:
    return {"python": platform.python_version()} | {name: version(name) for name in packages}


@cache
def version(package: str) -> str | None:
    """Return a package's version, or None: under `--sdm conda`, only the jobs may have it."""
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return None
