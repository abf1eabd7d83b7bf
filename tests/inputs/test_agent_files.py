import pytest

from concealed_voter.inputs.agent_file import read_agent_table
from concealed_voter.model.agent_table import WantedColumns
from concealed_voter.support.errors import InputError


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "a.csv").write_text(text, encoding="utf-8-sig")
        return read_agent_table(tmp_path / "a.csv", WantedColumns())

    return read


def test_columns_as_a_spreadsheet_saves_them(read):
    table = read("Agent;C;E;I;External;age\n007;1;0,25;;Red;31\nNA;1/2;0;;blue;45\n")
    assert table.labels == ("007", "NA")
    columns = {name: column.tolist() for name, column in table.columns.items()}
    assert columns == {"c": [1, 0.5], "e": [0.25, 0], "external": [True, False]}


def test_opinions_as_numbers(read):
    table = read("agent,external,internal\nA,1,0.0\nB,0,1.0")
    assert table.columns["external"].tolist() == [True, False]
    assert table.columns["internal"].tolist() == [False, True]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("agent,c\nA,1\nA,2", "line 3: agent 'A' is repeated from line 2"),
        ("agent,c\nA,1\nB,", "line 3, column c: is blank"),
        ("agent,c\nA,-1", "line 2, column c: a rate cannot be negative"),
        ("agent,c\nA,1e399", "line 2, column c: a rate must lie between"),
        ("agent,external\nA,2", "line 2, column external: an opinion must be red or 1"),
    ],
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=f"a.csv, {message}"):
        read(text)
