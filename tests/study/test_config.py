import json
import re
from fractions import Fraction

import openpyxl
import pytest

from concealed_voter import InputError, make_cell
from concealed_voter.pipeline.console.forecast import forecast
from concealed_voter.pipeline.layout import NETWORKS, RESULTS
from concealed_voter.pipeline.manual import default_config, key_table, with_column_tables
from concealed_voter.pipeline.planning.config import load_config
from concealed_voter.pipeline.planning.plan import OWN, PAPER
from concealed_voter.study.keys import as_json
from in_memory import make_plan
from pipeline_runs import ROOT


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def plan_of(text, *assignments, encoding="utf-8"):
    with open("config.yaml", "w", encoding=encoding, newline="") as file:  # noqa: PTH123
        file.write(text)
    return make_plan(load_config(["config.yaml"], assignments))


def own_cells(plan):
    (study,) = plan.studies(OWN)
    return {point.draws[0].build(): point.label for point in study.points.values()}


def said_of(plan, part=OWN):
    plan.prepare(part)
    return list(forecast(plan, []))


def cells_of(study):
    return own_cells(plan_of(f"studies:\n  mine: {study}\n"))


def test_config_yaml_and_the_docs_are_in_step_with_the_schema():
    assert (ROOT / "config.yaml").read_text("utf-8") == default_config(), "run `make docs`"
    assert key_table() in (ROOT / "docs/configuration.md").read_text("utf-8"), "run `make docs`"
    formats = (ROOT / "docs/formats.md").read_text("utf-8")
    assert with_column_tables(formats) == formats and "| `z_X`" in formats, "run `make docs`"
    assert load_config([ROOT / "config.yaml"]) == load_config()


@pytest.mark.slow
@pytest.mark.parametrize(
    "preset", sorted(ROOT.glob("workflow/presets/*.yaml")), ids=lambda p: p.stem
)
def test_presets_are_valid_and_within_the_limits(preset):
    plan = make_plan(load_config([ROOT / "config.yaml", preset]))
    assert plan.prepare([*plan.parts(RESULTS), *plan.parts(NETWORKS)][0]).jobs


@pytest.mark.parametrize(("key", "least"), [("figure3", 15), ("figure5", 30)])
def test_the_default_study_has_the_papers_size(key, least):
    study = make_plan(load_config()).load(PAPER)[f"paper.{key}"]
    assert set(study.needs().values()) == {1000}
    for rates in [(1, 1 / 4, 1 / 16), (1, 1, 1 / 2)]:
        m = [cell.m for cell in study.solved if (cell.rates, cell.agents) == (rates, 1000)]
        assert len(m) >= least > len(set(m))
        assert (min(m), max(m)) == (Fraction(1, 20), Fraction(19, 20))


def test_later_layers_win_and_blank_keys_keep_the_default():
    config = plan_of(
        "seed: 010\nruns:\nfigure2: {e: 1e-3}\n", "figure2={i: 25%}", "exact=false"
    ).config
    assert (config["seed"], config["runs"], config["exact"]) == (10, 1000, False)
    assert [config["figure2"][key] for key in "cei"] == [1, Fraction(1, 1000), Fraction(1, 4)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("seed: 1\nrusn: 5", "line 2: rusn: unknown key; did you mean 'runs'?"),
        ("figure2:\n  N: 50", "line 2: figure2.N: unknown key; did you mean 'agents'?"),
        ("figure2:\n  c: 1\n  e: -1", "line 3: figure2.e: a rate cannot be negative"),
        ("figure2:\n  e: .inf", "line 2: figure2.e: '.inf' is not a finite number"),
        ("figure4:\n  agents: 9\n  i: 0", "line 3: figure4.i: with i = 0"),
        ("figure4:\n  both: 0.9", "line 2: figure4.both: 0.9 is impossible"),
        (
            "figure3:\n  rate_sets:\n  - c: 1\n  - c: 0",
            "line 4: figure3.rate_sets[2].c: with c = 0",
        ),
        ("figure3:\n  rate_sets: []", "figure3.rate_sets: expected a list"),
        ("figure3: 5", "line 1: figure3: expected keys"),
        ("figure6: {e_over_c: [10, 1]}", "figure6.e_over_c: expected [lowest, highest]"),
        ("style: {width: 86}", "style.width: expected 3 to 20 inches"),
        ("style: {matplotlib: {font.sise: 8}}", "did you mean 'font.size'?"),
        ("style: {matplotlib: {font.size: big}}", "style.matplotlib: font.size: "),
        ("style: {matplotlib: {text.usetex: true}}", "TeX would run your labels"),
        ("style: {matplotlib: absent.mplstyle}", "absent.mplstyle"),
        ("studies: {a: {x: rho}}", "studies.a.x: 'rho' cannot be the axis"),
        ("studies: {a: {network: a.csv}}", "stand under networks.studies"),
        ("runs: [1, 2]", "runs: expected a single value"),
        ("runs: 1,000", "line 1: runs: '1,000' is ambiguous"),
        ("runs: 5\nruns: 6", "line 2"),
        ("- runs", "expected lines of the form"),
        ("paper: perhaps", "expected true or false"),
        ("studies: [a]", "expected 'name:' lines"),
        ("studies:\n  paper.bvm: {}", "names that begin with 'paper.' are taken"),
        ("studies:\n  a:\n    both: 0.7", "line 3: studies.a.both: 0.7 is impossible"),
        ("studies:\n  a:\n    both: [0.7, 0.8]", "every start in the grid is impossible"),
        (
            "studies:\n  a:\n    cells:\n    - {}\n    - {both: 1}",
            "line 5: studies.a.cells[2].both",
        ),
        (
            "studies:\n  a: {e: {from: 0, to: 1, steps: 3, scale: log}}",
            "must start and end above 0",
        ),
        ("studies:\n  a: {e: {from: 0, to: 1, step: 3}}", "did you mean 'steps'?"),
        ("studies:\n  a: {e: 1e-25}", "cannot be simulated exactly"),
        ("runs: 1e12", "CONCEALED_VOTER_MAX_RUNS"),
        ("studies:\n  a: {agents: 1e7}", "CONCEALED_VOTER_MAX_EVENTS"),
        ("figure2: {agents: 1e6}", "CONCEALED_VOTER_MAX_EVENTS"),
        ("runs: 1e6\nbatch_runs: 1", "CONCEALED_VOTER_MAX_BATCHES"),
        ("studies:\n  a: {e: {from: 0, to: 1, steps: 1e12}}", "CONCEALED_VOTER_MAX_CELLS"),
        ("studies:\n  a: {e: &r {from: 1, to: 2, steps: 999}, i: *r, c: *r}", "MAX_CELLS"),
    ],
)
def test_a_bad_config_gets_one_message_with_its_place(text, message):
    with pytest.raises(InputError, match=f"^config.yaml.*{re.escape(message)}") as caught:
        plan_of(text)
    assert "\n" not in str(caught.value)


def test_a_limit_can_be_raised(monkeypatch):
    monkeypatch.setenv("CONCEALED_VOTER_MAX_CELLS", "2")
    with pytest.raises(InputError, match="more than 2 cells"):
        plan_of("studies: {a: {agents: [2, 3, 4]}}", "supplement={}")


def test_ranges():
    def values(key, spec):
        return [getattr(cell, key) for cell in cells_of(f"{{{key}: {spec}}}")]

    assert values("agents", "{from: 10, to: 1e3, steps: 5, scale: log}") == [10, 32, 100, 316, 1000]
    assert values("e", "{from: 0, to: 1, steps: 4}") == [0, Fraction(1, 3), Fraction(2, 3), 1]
    assert values("i", "{from: 1/16, to: 1, steps: 5, scale: log}") == [1 / 16, 1 / 8, 0.25, 0.5, 1]


def test_a_grid_skips_impossible_starts_and_says_how_many():
    plan = plan_of("studies: {a: {agents: 10, external: [0.2, 0.8], both: [0, 0.2, 0.4]}}")
    assert [cell.start for cell in own_cells(plan)] == [(2, 5, 0), (2, 5, 2), (8, 5, 4)]
    assert "Study 'a': skipped 3 impossible starts." in said_of(plan)


def test_cells_too_large_to_solve_get_a_notice():
    plan = plan_of("paper: no\nstudies: {a: {agents: [20, 5000], runs: 2}}")
    assert said_of(plan) and len(plan.solves(OWN)) == 1
    assert any(line.startswith("No exact columns for 1 cell") for line in said_of(plan))


EXPECTED = {
    make_cell(agents=1000, e=0.5, i="1/16", external=0.25): "café",
    make_cell(model="bvm", agents=20): "007",
}


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("model,agents,i,external,label\ncvm,1000,0.0625,0.25,café\nbvm,20,,,007\n", "utf-8"),
        (
            "Model\t N \tI\tExternal\tLabel\r\nCVM\t1e3\t1/16\t25%\tcafé\r\nbvm\t20\t\t\t007",
            "utf-16",
        ),
        (
            "My cells;;;;;\n\nnote;model;agents;i;external;label\n"
            "x;cvm;1000,0;0,0625;0,25;café\n;;;;;\ny;bvm;20;;;007\n",
            "cp1252",
        ),
    ],
)
def test_tables_as_people_save_them(tmp_path, text, encoding):
    (tmp_path / "cells.csv").write_bytes(text.encode(encoding))
    assert cells_of("{table: cells.csv, e: 1/2}") == EXPECTED


def test_a_workbook_beside_a_config_in_another_folder(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["model", "agents", "i", "external", "label"])
    book.active.append(["cvm", 1000.0, 0.0625, "25%", "café"])
    book.active.append(["bvm", 20, None, None, "007"])
    (tmp_path / "other").mkdir()
    book.save("other/cells.xlsx")
    (tmp_path / "other/more.yaml").write_text("studies: {a: {table: cells.xlsx, e: 0.5}}")
    assert own_cells(make_plan(load_config(["other/more.yaml"]))) == EXPECTED


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("20,0.9", "line 3, column both: 0.9 is impossible"),
        ("20,4-Jan", "line 3.*like a date"),
        ("2.000,0", "line 3, column agents: .*ambiguous"),
    ],
)
def test_a_bad_row_is_named(tmp_path, row, message):
    (tmp_path / "cells.csv").write_text(f"agents,both\n10,0\n{row}\n")
    with pytest.raises(InputError, match=f"^cells.csv, {message}"):
        cells_of("{table: cells.csv}")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_configs_as_people_save_them(encoding):
    text = "studies:\r\n  été:\r\n    agents: 1000.0\r\n    e: 0,5\r\n    i: 6.25e-2\r\n"
    (study,) = plan_of(text, encoding=encoding).studies(OWN)
    assert (study.name, study.solved) == ("été", [make_cell(e=0.5)])


def test_the_resolved_config_is_a_config_that_needs_no_table(tmp_path):
    (tmp_path / "cells.csv").write_text("agents,e,label\n10,1/3,null\n20,1.125,~\n")
    plan = plan_of(
        "style: {width: 9 cm, matplotlib: {font.family: [serif, a]}}\n"
        f"seed: {2**70}\nstudies: {{a: {{table: cells.csv, i: [1, 2]}}}}"
    )
    (tmp_path / "cells.csv").unlink()
    again = plan_of(json.dumps(as_json(plan.config)))
    assert again.config == plan.config
    assert own_cells(again) == own_cells(plan)


def test_names_that_differ_get_different_harmless_file_names():
    names = ["a b", "a-b", "A-B", "../a/b", "$(a) {b}", "é", "è", "x" * 300]
    slugs = [
        study.slug
        for study in plan_of(json.dumps({"studies": {n: {} for n in names}})).studies(OWN)
    ]
    assert len(set(slugs)) == len(names)
    assert all(re.fullmatch(r"[a-z0-9][a-z0-9_-]{0,50}", slug) for slug in slugs)
