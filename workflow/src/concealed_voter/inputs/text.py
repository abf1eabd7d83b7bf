"""From a path to text: the one place that opens, unpacks and decodes a user's file."""

import codecs
import gzip
import io
import logging
import re
import unicodedata
import zlib
from pathlib import Path

from concealed_voter.support.errors import InputError
from concealed_voter.support.files import spelled_path
from concealed_voter.support.limits import MEGABYTE, too_large

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_ARCHIVES = (b"PK\x03\x04", b"BZh91AY", b"\xfd7zXZ", b"7z\xbc\xaf", b"\x28\xb5\x2f\xfd")
# Decoding with "surrogateescape" leaves a stand-in for each byte that is not UTF-8. This maps the
# stand-ins to the characters of Windows-1252. The five bytes that it lacks stay distinct.
_WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(0x100 + byte)
    for byte in range(0x80, 0x100)
}


def read_text(path: str | Path, *, max_bytes: int) -> str:
    return decode(read_bytes(path, max_bytes=max_bytes), str(path))


def read_bytes(path: str | Path, *, max_bytes: int) -> bytes:
    """Return the content of a file or a pipe, unpacked if it is gzipped."""
    try:
        if spelled_path(path).stat().st_size > max_bytes:
            raise too_large(path, max_bytes)
        content = io.BytesIO()
        with Path(path).open("rb") as stream:
            while block := stream.read(MEGABYTE):
                content.write(block)
                if content.tell() > max_bytes:  # a pipe has no size until it is read
                    raise too_large(path, max_bytes)
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror})") from None
    return gunzip(content.getvalue(), str(path), max_bytes)


def decode(data: bytes, name: str, *, declared: str | None = None) -> str:
    """Return text with Unix line ends and composed accents. XML may have `declared` an encoding."""
    if data.startswith(_ARCHIVES) or data[257:263] in (b"ustar\0", b"ustar "):
        raise InputError(f"{name}: this is an archive, not a text file; unpack it first")
    if encoding := _wide_encoding(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            raise InputError(f"{name}: not a text file, or damaged {encoding.upper()}") from None
    else:
        text = _decode_narrow(data, name, declared)
    # Files joined end to end have byte-order marks inside; DOS ends a file with Ctrl-Z.
    text = text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    if "\0" in text:
        line = line_at(text, text.index("\0"))
        raise InputError(f"{name}, line {line}: a NUL character; is this a text file?")
    return unicodedata.normalize("NFC", text)


def clean_name(name: str) -> str:
    """Return one spelling for names that look the same, such as those with no-break spaces."""
    if name.isascii():
        return str(name)
    return unicodedata.normalize("NFC", re.sub("[\u00a0\u2007\u202f]", " ", name))


def line_at(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1


def gunzip(data: bytes, name: str, max_bytes: int) -> bytes:
    if not data.startswith(b"\x1f\x8b"):
        return data
    try:
        with gzip.open(io.BytesIO(data)) as stream:
            # Seeking keeps nothing, so a file that is too large is refused in little memory.
            if stream.seek(max_bytes + 1) > max_bytes:
                raise too_large(name, max_bytes, unpacked=True)
            stream.seek(0)
            return stream.read()
    except (OSError, EOFError, zlib.error):
        raise InputError(f"{name}: the gzip file is damaged or cut short") from None


def _wide_encoding(data: bytes) -> str | None:
    """Return the encoding if it is UTF-16 or UTF-32, and else None.

    Without a byte-order mark, the zero bytes tell: `ab` is `61 00 62 00` in little-endian UTF-16.
    """
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    head = data[:4000]
    zeros = [head[offset::4].count(0) for offset in range(4)]
    if sum(zeros) <= len(head) / 10:
        return None
    order = "le" if zeros[3] > zeros[0] else "be"
    return f"utf-32-{order}" if min(zeros[1:3]) > len(head) / 8 else f"utf-16-{order}"


def _decode_narrow(data: bytes, name: str, declared: str | None) -> str:
    for encoding in filter(None, ["utf-8", declared]):
        try:
            return data.decode(encoding)
        except (UnicodeError, LookupError):
            continue
    # Byte by byte, so that UTF-8 with one line from another editor survives too.
    text = data.decode("utf-8", "surrogateescape")
    if "\0" not in text and (stray := re.search("[\udc80-\udcff]", text)):
        logging.getLogger(__name__).warning(
            "%s, line %d: not UTF-8, so read as Windows-1252; if names look wrong, save as UTF-8",
            name,
            line_at(text, stray.start()),
        )
    return text.translate(_WINDOWS_1252)
