import pytest

from concealed_voter.inputs.yaml_file import load_yaml, parse_yaml
from concealed_voter.support.errors import InputError

CONFIG = """\
seed: 010
label: Győr  # a comment
studies:
  - e: [1e-3, 1/16]
    i: 0,25
    both:
  - {model: no, label: "null", c: ~}
"""
DATA = {
    "seed": "010",
    "label": "Győr",
    "studies": [
        {"e": ["1e-3", "1/16"], "i": "0,25", "both": None},
        {"model": "no", "label": "null", "c": None},
    ],
}


def read(text):
    return parse_yaml(text, "c.yaml").data


@pytest.mark.parametrize("text", [CONFIG, f"---\n{CONFIG}---\n", CONFIG.replace(" ", "\u00a0")])
def test_scalars_stay_text(text):
    assert read(text) == DATA


def test_file_from_windows(tmp_path):
    path = tmp_path / "c.yaml"
    path.write_text(CONFIG, encoding="utf-16", newline="\r\n")
    assert load_yaml(path).data == DATA
    with pytest.raises(InputError, match="CONCEALED_VOTER_MAX_FILE_MB"):
        load_yaml(path, max_bytes=10)


def test_empty_file():
    assert read("") == read("# nothing\n") == read("---\n") == {}


def test_places():
    place = parse_yaml(CONFIG, "c.yaml").place
    assert place(("studies",)) == "c.yaml, line 3"
    assert place(("studies", 0, "i")) == place(("studies", 0, "i", 0)) == "c.yaml, line 5"
    assert place(("studies", 1, "absent", 3)) == "c.yaml, line 7"
    assert place(("absent",)) == place(()) == "c.yaml"


def test_aliases_are_copies_and_own_keys_beat_merged_ones():
    data = read("a: &a {x: [1], y: 2}\nb: &b {y: 3, z: 4}\nc: {z: 5, <<: [*a, *b]}\nd: *a")
    assert data["c"] == {"x": ["1"], "y": "2", "z": "5"}
    assert data["d"] == data["a"] and data["d"]["x"] is not data["a"]["x"]


@pytest.mark.parametrize(
    "items", ["0.1,0.2", "100,200,400", "1,2,4", "0,0.5,1", "50,100", "0, 25", "0,1/4", "1,2,\n 3"]
)
def test_lists_without_spaces(items):
    assert read(f"e: [{items}]") == {"e": [item.strip() for item in items.split(",")]}


@pytest.mark.parametrize(
    "value",
    ["[0,25]", "[1,000]", "[1,5]", "[12,5%]", "[1,5, 2,5]", "[0,1,0,2]", "{e: 1,25, i: 1}"],
)
def test_a_comma_that_may_split_a_number(value):
    with pytest.raises(InputError, match=r"c.yaml, line 2: '\d+,\d+%?' is ambiguous"):
        read(f"a: 1\nb: {value}")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a: 1\nb: 2\na: 3", "line 3: the key 'a' is repeated from line 1"),
        ("a:\n\tb: 1", "line 2: indented with a tab"),
        ("a: 1\n---\nb: 2", "line 3: a second YAML document"),
        ("a: [1\nb: 2", "line 2: not valid YAML.* from line 1"),
        ("a: 1\nb: c: d", "line 2: not valid YAML.*quotes"),
        ("a: &a [*a]", "line 1: the alias"),
        ("a: !!python/name:math.pi", "line 1: the tag"),
        ("[a]: 1", "line 1: a key must be"),
        ("<<: 1", "line 1: << merges only"),
        ("a: 1\nb: \x1b", "line 2: remove the control character"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(InputError, match=f"c.yaml, {message}"):
        read(text)


def aliases(levels, width):
    lines = (f"a{n + 1}: &a{n + 1} [{', '.join([f'*a{n}'] * width)}]" for n in range(levels))
    return "a0: &a0 x\n" + "\n".join(lines)


@pytest.mark.parametrize(
    ("text", "variable"),
    [("[" * 10**6, "DEPTH"), (aliases(60, 1), "DEPTH"), (aliases(30, 9), "NODES")],
    ids=["brackets", "chain of aliases", "tree of aliases"],
)
def test_limits(text, variable):
    with pytest.raises(InputError, match=f"CONCEALED_VOTER_MAX_YAML_{variable}"):
        read(text)


def test_the_environment_sets_the_limits(monkeypatch):
    monkeypatch.setenv("CONCEALED_VOTER_MAX_YAML_DEPTH", "1e6")
    assert len(read(aliases(60, 1))) == 61
    with pytest.raises(InputError, match="nested more deeply"):
        read("- " * 900)
    monkeypatch.setenv("CONCEALED_VOTER_MAX_YAML_NODES", "many")
    with pytest.raises(InputError, match="CONCEALED_VOTER_MAX_YAML_NODES: 'many'"):
        read("a: 1")


@pytest.mark.parametrize(
    "text",
    [
        "a: {network: ring(agents=[10, 20]), runs: 5}",
        "label: é\nnetwork: [star(agents=5), ring(agents=[10, 20])]",
        "network: [\n  ring(agents=[10,\n  20])]",
    ],
)
def test_a_list_inside_an_unquoted_recipe_gets_advice_on_quotes(text):
    with pytest.raises(InputError, match=r'in quotes; write "ring\(agents=\[10, 20\]\)"'):
        parse_yaml(text, "config")
