"""A zip archive that holds one data file, perhaps with a description beside it."""

import io
import re
import zipfile
import zlib
from pathlib import PurePosixPath

from concealed_voter.inputs.text import gunzip
from concealed_voter.support.errors import InputError
from concealed_voter.support.limits import too_large

_NO_DATA = re.compile(
    r"(^|/)(\.[^./]|__MACOSX/)|/$|\.(md|rst|html?|pdf|bib|png|jpe?g)$"
    r"|(^|/|\.)(read_?me|licen[cs]e|copying|citation)[^/]*$",
    re.IGNORECASE,
)
_DOCUMENT_PARTS = {"xl/workbook.xml", "[Content_Types].xml", "mimetype"}


def unzip(data: bytes, name: str, *, max_bytes: int) -> tuple[bytes, str]:
    """Return the content and name of a zip archive's one data file. Other data stay unchanged."""
    if not data.startswith(b"PK\x03\x04"):
        return data, name
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if _DOCUMENT_PARTS.intersection(archive.namelist()):
                return data, name
            member = archive.getinfo(_data_file(archive.namelist(), name))
            if member.file_size > max_bytes:
                raise too_large(name, max_bytes, unpacked=True)
            # zipfile unpacks the other methods without a bound.
            is_usual = member.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
            if member.flag_bits & 1 or not is_usual:
                raise InputError(f"{name}: has a password or an unusual packing; unpack it first")
            with archive.open(member) as stream:
                content = stream.read(member.file_size + 1)
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError):
        raise InputError(f"{name}: the zip file is damaged or cut short") from None
    name = f"{name}, member {member.filename}"
    return gunzip(content, name, max_bytes), name


def _data_file(members: list[str], name: str) -> str:
    """Return the one member that holds data, and so is no README, licence or hidden file."""
    paths = {member: PurePosixPath(member) for member in members if not _NO_DATA.search(member)}
    # karate.txt beside karate.gml describes it.
    described = {path.with_suffix(".txt") for path in paths.values() if path.suffix != ".txt"}
    files = [member for member, path in paths.items() if path not in described]
    if not files:
        raise InputError(f"{name}: the archive holds no data file")
    if len(files) > 1:
        raise InputError(
            f"{name}: the archive holds {len(files)} files, such as {files[0]!r} and "
            f"{files[1]!r}; unpack the one that you mean"
        )
    return files[0]
