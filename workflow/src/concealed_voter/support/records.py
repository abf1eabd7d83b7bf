"""The format of raw results: records of arrays in an `.npz` file, each with a checksum.

`docs/formats.md` describes it. The same records always give the same bytes.
"""

import hashlib
import json
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from concealed_voter.support.errors import InputError
from concealed_voter.support.files import atomic_write

FORMAT_VERSION = 1
_HEADER = "/header.json"


class Record(NamedTuple):
    """One batch of runs, or one other result, within a file."""

    name: str
    about: dict[str, Any]  # what the arrays belong to, such as the cell and the seed; as JSON
    arrays: dict[str, NDArray[Any]]


def bad_result(path: str | Path, cause: str) -> InputError:
    return InputError(f"{path}: {cause}; delete the file and run again to replace it")


def write_records(path: str | Path, records: Iterable[Record]) -> None:
    """Write a zip archive with a folder per record: its header, and a `.npy` file per array."""
    with atomic_write(path) as file, zipfile.ZipFile(file, "w") as archive:
        for record in records:
            header = {
                "format": FORMAT_VERSION,
                "about": record.about,
                "arrays": list(record.arrays),
                "sha256": _checksum(record),
            }
            # A bare ZipInfo carries a fixed date.
            member = zipfile.ZipInfo(record.name + _HEADER)
            archive.writestr(member, json.dumps(header, sort_keys=True))
            for key, array in record.arrays.items():
                with archive.open(f"{record.name}/{key}.npy", "w", force_zip64=True) as stream:
                    np.lib.format.write_array(stream, array, allow_pickle=False)


def read_records(path: str | Path) -> Iterator[Record]:
    with _opened(path) as (archive, names):
        for name in names:
            yield _read_record(path, archive, name)


def read_abouts(path: str | Path) -> dict[str, dict[str, Any]]:
    """Return each record's `about`, by its name. The arrays are neither read nor checked."""
    with _opened(path) as (archive, names):
        return {name: _header(path, archive, name)["about"] for name in names}


def expect(path: str | Path, record: Record, about: dict[str, Any]) -> Record:
    """Return the record if its `about` has all the given entries, and else raise an InputError."""
    if differing := [key for key in about if record.about.get(key) != about[key]]:
        raise bad_result(path, f"it belongs elsewhere: its '{differing[0]}' differs")
    return record


@contextmanager
def _opened(path: str | Path) -> Iterator[tuple[zipfile.ZipFile, list[str]]]:
    """Give the archive and its records' names. Any failure, the caller's too, names the file."""
    try:
        if _is_of_another_kind(path):
            raise _another_kind(path)
        with zipfile.ZipFile(path) as archive:
            headers = [name for name in archive.namelist() if name.endswith(_HEADER)]
            if not headers:
                raise _another_kind(path)
            yield archive, [name.removesuffix(_HEADER) for name in headers]
    except InputError:
        raise
    except (FileNotFoundError, IsADirectoryError, PermissionError) as error:
        raise InputError(f"{path}: cannot read it: {error.strerror}") from None
    except Exception:  # damaged bytes raise a different error in every layer of the format
        raise bad_result(path, "the file is cut short or damaged") from None


def _is_of_another_kind(path: str | Path) -> bool:
    """Return whether the file is no result of ours, as opposed to a damaged one.

    The difference matters, since the user is told to delete a damaged result. A file of ours begins
    as a zip archive whose first member is a header, however much was cut off its end.
    """
    with Path(path).open("rb") as file:
        start = file.read(300)
    if not start.strip(b"\0"):  # what a crash can leave
        return Path(path).suffix != ".npz"
    return not start.startswith(b"PK") or (len(start) == 300 and _HEADER.encode() not in start)


def _another_kind(path: str | Path) -> InputError:
    hint = "; read a CSV file with pandas.read_csv" if Path(path).suffix.lower() == ".csv" else ""
    return InputError(f"{path}: this is not an .npz result of concealed-voter{hint}")


def _header(path: str | Path, archive: zipfile.ZipFile, name: str) -> dict[str, Any]:
    header = json.loads(archive.read(name + _HEADER))
    if header["format"] != FORMAT_VERSION:
        raise InputError(f"{path}: format {header['format']} needs a newer concealed-voter")
    return header


def _read_record(path: str | Path, archive: zipfile.ZipFile, name: str) -> Record:
    header = _header(path, archive, name)
    arrays = {}
    for key in header["arrays"]:
        with archive.open(f"{name}/{key}.npy") as stream:
            arrays[key] = np.lib.format.read_array(stream, allow_pickle=False)
    record = Record(name, header["about"], arrays)
    if _checksum(record) != header["sha256"]:
        raise bad_result(path, "it was edited: the checksum does not match")
    return record


def _checksum(record: Record) -> str:
    checksum = hashlib.sha256(json.dumps(record.about, sort_keys=True).encode())
    for key, array in record.arrays.items():
        checksum.update(f"{key} {array.dtype.str} {array.shape}".encode())
        checksum.update(np.ascontiguousarray(array).data)
    return checksum.hexdigest()
