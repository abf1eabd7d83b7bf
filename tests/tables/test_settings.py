"""The column `settings` has every option as it was set."""

import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import concealed_voter as cv

pytestmark = pytest.mark.filterwarnings("ignore:the predicted times may be far off")


def settings_of(**keys):
    return [json.loads(text) for text in cv.sweep(**keys, runs=2).settings]


def test_the_defaults_are_filled_in_and_a_model_has_only_its_own_options():
    bvm, cvm = settings_of(model=["bvm", "cvm"], agents=5, e=0.3, exact=False)
    assert bvm == {"agents": 5, "c": "1", "external": "1/2", "model": "bvm"}
    assert cvm == bvm | {"model": "cvm", "e": "3/10", "i": "1/16", "internal": "1/2"}
    assert list(cvm) == sorted(cvm)


@pytest.mark.parametrize("kind", [{}, {"times": [0, 1]}], ids=["consensus", "times"])
def test_draws_and_times_share_what_was_set_beside_zealots(kind):
    recipe = "gamma(mean=1, spread=1/2)"
    first, *others = settings_of(
        network="ring(agents=7)", c=0.3, e=recipe, red_zealots=2, realisations=2, **kind
    )
    assert others and all(each == first for each in others)
    assert first.items() >= {"c": "3/10", "e": recipe, "external": "1/2", "f": "0"}.items()
    assert first.items() >= {"red_zealots": 2, "blue_zealots": 0, "placement": "random"}.items()
    assert not {"seed", "runs", "time", "times"} & {*first}


def test_a_file_goes_by_its_name_and_its_columns_replace_the_options(tmp_path):
    (tmp_path / "ties.csv").write_text("source,target\na,b\nb,c\n")
    (tmp_path / "people.csv").write_text("agent,c\na,1\nb,2\nc,3\n")
    [settings] = settings_of(network=tmp_path / "ties.csv", agent_table=tmp_path / "people.csv")
    assert (settings["network"], settings["agent_table"]) == ("ties.csv", "people.csv")
    assert settings["c"] == "from the agent table"


@pytest.mark.parametrize(
    ("key", "make"),
    [
        ("network", lambda n: nx.circulant_graph(5, range(1, n + 1))),
        ("friends", lambda n: nx.circulant_graph(5, range(1, n + 1))),
        ("c", lambda n: np.array([1, 1, 1, 2, n])),
        ("agent_table", lambda n: pd.DataFrame({"agent": range(5), "e": n})),
    ],
)
def test_what_has_no_short_text_goes_by_its_content(key, make):
    usual = {"network": "ring(agents=5)", "f": 1, "times": [1]}
    one, again, other = (settings_of(**usual | {key: make(n)})[0][key] for n in (1, 1, 2))
    assert one == again != other and len(one) < 20


def test_a_blank_column_of_text_has_the_type_of_a_filled_one():
    blank, filled = (cv.sweep(model="bvm", agents=n, runs=2, exact=False) for n in (50, 2))
    assert blank.theory_caution.isna().all() and filled.theory_caution.notna().all()
    assert blank.theory_caution.dtype == filled.theory_caution.dtype
