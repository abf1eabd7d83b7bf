"""Write files so that they are either whole or absent, and find folders that can be written."""

import hashlib
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, Literal

from concealed_voter.support.errors import InputError


def spelled_path(path: str | Path) -> Path:
    try:
        os.fsencode(path)
    except UnicodeEncodeError as error:
        raise InputError(
            f"{path}: the locale's encoding, {error.encoding}, cannot spell this name; "
            "set the variable PYTHONUTF8=1, or choose another name"
        ) from None
    return Path(path)


@contextmanager
def atomic_write(path: str | Path) -> Iterator[BinaryIO]:
    """Open a binary file for writing, which takes its name only once it is complete on the disk."""
    path = spelled_path(path)
    # The draft's name is random, since jobs on several nodes may write the same file at once.
    draft = path.parent / f".{path.name}.{os.urandom(4).hex()}.part"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        raise InputError(f"{path}: cannot write it: {error.strerror or error}") from None
    finally:
        with suppress(OSError):
            draft.unlink()


def write_text(path: str | Path, text: str) -> None:
    with atomic_write(path) as file:
        file.write(text.encode())


def checksum(path: str | Path) -> str:
    with Path(path).open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def user_folder(kind: Literal["cache", "config"]) -> str | None:
    """Return the user's folder of this kind, such as `~/.cache`, or None without a home."""
    import platformdirs  # most commands need no such folder

    try:
        folder = getattr(platformdirs, f"user_{kind}_dir")()
    except RuntimeError:
        return None
    return None if folder.startswith("~") else folder  # older versions leave the ~ standing


def writable_folder(root: str | None, *names: str) -> Path | None:
    """Make a folder below `root` and return it, or None if it cannot be written."""
    if root:
        with suppress(OSError):
            (folder := Path(root, *names).absolute()).mkdir(parents=True, exist_ok=True)
            if os.access(folder, os.W_OK):
                return folder
    return None
