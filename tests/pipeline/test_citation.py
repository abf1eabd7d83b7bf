"""The paragraph on methods says what the tables hold, and the BibTeX what CITATION.cff does."""

import re

import numba
import pytest
import yaml

import concealed_voter as cv
from concealed_voter.pipeline.record.citation import for_your_paper
from concealed_voter.tables.csv_file import write_table
from pipeline_runs import ROOT

STORED = ROOT / "tests/stored/release-2-folder/results"


def test_the_paragraph_follows_the_tables():
    complete, networks = STORED / "tables/summary.csv", STORED / "networks/tables/summary.csv"
    text = for_your_paper([complete, complete])[2]
    assert (
        "the basic, two-layered and concealed voter models" in text
        and "lineages backwards" not in text
    )
    assert (
        "6 settings (N = 8 to 12)" in text and "30 runs each" in text and "The seed was 7" in text
    )
    assert f"concealed-voter {cv.__version__}" in text and f"Numba {numba.__version__}" in text
    text = for_your_paper([networks])[2]
    assert "the concealed voter model " in text and "lineages backwards" in text
    assert (
        "2 random draws each" in text
        and "On the complete graph" not in text
        and "Exact values" not in text
    )


def test_the_bibtex_agrees_with_the_citation_file():
    cited = yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))
    bibtex, paper = for_your_paper([STORED / "tables/summary.csv"])[-2], cited["preferred-citation"]
    assert all(
        f"{{{paper[key]}}}" in bibtex for key in ("title", "journal", "year", "start", "doi")
    )
    assert f"version {cited['version']}}}" in bibtex and bibtex.count("{") == bibtex.count("}")


def paragraph_for(folder, *rows):
    usual = {"cell": "a", "model": "cvm", "method": "forward", "agents": 6, "runs": 50, "seed": 1}
    usual |= {"network": "complete(agents=6)", "realisation": 1, "realisations": 1, "drawn": ""}
    write_table(folder / "table.csv", [usual | row for row in rows])
    return for_your_paper([folder / "table.csv"] * 2)[2]


def test_settings_are_counted_with_their_draws_and_runs(tmp_path):
    repeated = [{"realisation": n, "realisations": 2} for n in (1, 2)]
    text = paragraph_for(tmp_path, *repeated)
    assert "1 setting (" in text and "with 100 runs each" in text and "draw" not in text
    drawn = [
        {"cell": f"{setting}{n}", "realisation": n, "realisations": 3, "drawn": "graph"}
        for setting in "bc"
        for n in (1, 2, 3)
    ]
    text = paragraph_for(tmp_path, *repeated, *drawn)
    assert "3 settings" in text and "1 of them with 100 runs each" in text
    assert "2 of them with 3 random draws each and 50 runs per draw" in text


@pytest.mark.parametrize(
    ("keys", "extensions"),
    [
        ({}, []),
        ({"network": "ring(agents=6)"}, ["other networks"]),
        ({"e": "gamma(mean=1, spread=1/2)"}, ["unequal rates"]),
        ({"f": 0.1}, ["private talk between friends"]),
        ({"red_zealots": 1}, ["zealots"]),
        ({"red_zealots": 1, "c": [1, 1, 1, 2, 2, 2]}, ["unequal rates and zealots"]),
    ],
)
def test_what_the_paper_lacks_is_called_an_extension(tmp_path, keys, extensions):
    table = cv.sweep(**{"network": "complete(agents=6)"} | keys, times=[1], runs=2)
    [row] = table.to_dict("records")
    assert re.findall(r"we extended it by (.*?)\.", paragraph_for(tmp_path, row)) == extensions
