"""The format of raw results: records of arrays in an `.npz` file, each with a checksum.

`docs/formats.md` describes it. The same records always give the same bytes.
"""

import hashlib
import json
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from concealed_voter.errors import InputError
from concealed_voter.estimates import Runs
from concealed_voter.files import whole_file
from concealed_voter.model import Cell

FORMAT_VERSION = 1


class Record(NamedTuple):
    name: str
    about: dict[str, Any]
    arrays: dict[str, NDArray[Any]]


def _bad_result(path: str | Path, cause: str) -> InputError:
    return InputError(f"{path}: {cause}; delete the file and run again to replace it")


def write_records(path: str | Path, records: Iterable[Record]) -> None:
    with whole_file(path) as file, zipfile.ZipFile(file, "w") as archive:
        for record in records:
            header = {
                "format": FORMAT_VERSION,
                "about": record.about,
                "arrays": list(record.arrays),
                "sha256": _checksum(record),
            }
            # A bare ZipInfo carries a fixed date.
            member = zipfile.ZipInfo(f"{record.name}/header.json")
            archive.writestr(member, json.dumps(header, sort_keys=True))
            for key, array in record.arrays.items():
                with archive.open(f"{record.name}/{key}.npy", "w", force_zip64=True) as stream:
                    np.lib.format.write_array(stream, array, allow_pickle=False)


def read_records(path: str | Path) -> Iterator[Record]:
    """Each record in turn, checked."""
    try:
        with zipfile.ZipFile(path) as archive:
            headers = [name for name in archive.namelist() if name.endswith("/header.json")]
            if not headers:
                raise _bad_result(path, "this is not a result of concealed-voter")
            for header in headers:
                yield _read_record(path, archive, header)
    except InputError:
        raise
    except (FileNotFoundError, IsADirectoryError, PermissionError) as error:
        raise InputError(f"{path}: cannot read it: {error.strerror}") from None
    except Exception:  # damaged bytes raise a different error in every layer of the format
        raise _bad_result(path, "the file is cut short, damaged or of another kind") from None


def read_expected(path: str | Path, expected: list[dict[str, Any]]) -> Iterator[Record]:
    """The file's records, provided that they are about exactly what is expected."""
    records = read_records(path)
    for about in expected:
        record = next(records, None)
        if record is None:
            raise _bad_result(path, "some of its results are missing")
        if differing := [key for key in about if record.about.get(key) != about[key]]:
            raise _bad_result(path, f"it belongs elsewhere: its '{differing[0]}' differs")
        yield record
    if next(records, None):
        raise _bad_result(path, "it holds results that do not belong there")


def about_runs(cell: Cell, seed: int, first: int, stop: int) -> dict[str, Any]:
    return {"cell": cell.to_record(), "seed": seed, "first": first, "stop": stop}


def load_runs(path: str | Path) -> dict[Cell, Runs]:
    """The runs of each cell in a raw result, a batch, or a file from `simulate --output`."""
    runs = {}
    for record in read_records(path):
        if "cell" not in record.about or "time" not in record.arrays:
            raise InputError(f"{path}: it holds no runs on the complete graph; use numpy.load")
        runs[Cell.from_record(record.about["cell"])] = Runs(**record.arrays)
    return runs


def _read_record(path: str | Path, archive: zipfile.ZipFile, header_name: str) -> Record:
    header, name = json.loads(archive.read(header_name)), header_name.removesuffix("/header.json")
    if header["format"] != FORMAT_VERSION:
        raise InputError(f"{path}: format {header['format']} needs a newer concealed-voter")
    arrays = {}
    for key in header["arrays"]:
        with archive.open(f"{name}/{key}.npy") as stream:
            arrays[key] = np.lib.format.read_array(stream, allow_pickle=False)
    record = Record(name, header["about"], arrays)
    if _checksum(record) != header["sha256"]:
        raise _bad_result(path, "it was edited: the checksum does not match")
    return record


def _checksum(record: Record) -> str:
    checksum = hashlib.sha256(json.dumps(record.about, sort_keys=True).encode())
    for key, array in record.arrays.items():
        checksum.update(f"{key} {array.dtype.str} {array.shape}".encode())
        checksum.update(np.ascontiguousarray(array).data)
    return checksum.hexdigest()
