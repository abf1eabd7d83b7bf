import gzip
import tracemalloc
import unicodedata

import pytest

from concealed_voter.inputs.text import decode, read_text
from concealed_voter.support.errors import InputError

TEXT = "label,e\ncafé – 5 €,0.25\n"


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
def test_unicode_encodings(mark, newline):
    for encoding in ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"]:
        assert decode((mark + TEXT).replace("\n", newline).encode(encoding), "f") == TEXT


def test_code_page_is_read_with_a_warning(caplog):
    assert decode(TEXT.encode() + TEXT.encode("cp1252"), "f") == TEXT * 2
    assert "f, line 4: not UTF-8" in caplog.text


def test_accents_are_composed():
    assert decode(unicodedata.normalize("NFD", TEXT).encode(), "f") == TEXT


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (TEXT.encode() + b"\0", "line 3: a NUL"),
        (TEXT.encode("utf-16")[:-1], "damaged UTF-16"),
        (gzip.compress(TEXT.encode(), mtime=0)[:-9], "cut short"),
        (b"PK\x03\x04", "unpack it"),
        (b"x" * 1001, "larger than 0.001 MB.*CONCEALED_VOTER_MAX_FILE_MB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(tmp_path, data, cause):
    (tmp_path / "f").write_bytes(data)
    with pytest.raises(InputError, match=cause):
        read_text(tmp_path / "f", max_bytes=1000)


def test_paths_that_are_not_files(tmp_path):
    for path, cause in [(tmp_path, "cannot be read"), (tmp_path / "f", "no such file")]:
        with pytest.raises(InputError, match=cause):
            read_text(path, max_bytes=10**6)


def test_gzip_bomb_is_refused_in_little_memory(tmp_path):
    (tmp_path / "f").write_bytes(gzip.compress(b"x" * 10**6) * 1000)
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="unpacks to more than 30 MB"):
            read_text(tmp_path / "f", max_bytes=30 * 10**6)
        assert tracemalloc.get_traced_memory()[1] < 10**7
    finally:
        tracemalloc.stop()
