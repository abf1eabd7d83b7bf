"""The whole workflow, end to end."""

import hashlib
import json
import os
import re
import shutil
import sys

import pandas as pd
import pytest
from matplotlib.text import Text

from concealed_voter import exact, load_runs, make_cell, simulate, theory
from concealed_voter.figures.fitting import fit
from concealed_voter.figures.style import house_style, save
from concealed_voter.paper import PAPER_FIGURES as FIGURES
from concealed_voter.paper import figure_module
from concealed_voter.paper.contents import options_of
from concealed_voter.pipeline.layout import FORMATS
from concealed_voter.pipeline.planning.config import load_config
from concealed_voter.pipeline.record.receipts import Receipts
from concealed_voter.study.keys import as_json
from concealed_voter.tables.csv_file import read_table
from data_packages import assert_every_column_is_described
from pipeline_runs import QUICK, ROOT, jobs, run, snakemake

pytestmark = pytest.mark.xdist_group("quick")

COMMAND = [sys.executable, "-m", "concealed_voter"]
# The figures below are drawn again without these, and must have the same bytes.
NOTEBOOK = {
    "MPLBACKEND": "module://matplotlib_inline.backend_inline",
    "SOURCE_DATE_EPOCH": "1",
    "LC_ALL": "C",
    "TZ": "Asia/Tokyo",
    "OMP_NUM_THREADS": "8",
    "NUMBA_NUM_THREADS": "1",
    "PYTHONWARNINGS": "ignore",
    "FORCE_COLOR": "1",
}
HOSTILE = "=$(touch pwned) `touch pwned` {x} $\\bad_x$ </script><b>é"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("quick") / "a földer"
    folder.mkdir()
    study = {"agents": 10, "exact": False, "cells": [{"label": HOSTILE}]}
    (folder / "config.yaml").write_text(json.dumps({"studies": {HOSTILE: study}}))
    (folder / "numpy.py").write_text("raise SystemExit('a file of the user was imported')")
    # No activated environment: the rules must find the right Python by themselves.
    env = {"PATH": os.defpath, "PYTHONSAFEPATH": "1"} | NOTEBOOK
    process = run([*COMMAND, "run", folder.name, "--preset", "quick"], env=env, cwd=folder.parent)
    (folder / "said.txt").write_text(process.stdout)
    return folder


def draw_again(folder, figure):
    results = folder / "results"
    tables = Receipts(results).read(f"figures/{figure}.png")["inputs"]
    settings = as_json(options_of(figure, "drawing_options", load_config([QUICK])))
    return figure_module(figure).draw(*(read_table(results / each) for each in tables), **settings)


def assert_whole(drawn):
    drawn.draw_without_rendering()
    labels = [axis.label for panel in drawn.axes for axis in panel._axis_map.values()]
    for artist in [*drawn.legends, *drawn.texts, *filter(Text.get_text, labels)]:
        box = artist.get_window_extent()
        assert drawn.bbox.contains(*box.min) and drawn.bbox.contains(*box.max), artist


@pytest.mark.parametrize(
    "figure",
    ["fig4_cvm_trajectory", "fig5_cvm_consensus_time", "fig6_tau_landscape", "figS6_transients"],
)
def test_figures_fit_a_journals_column(folder, figure):
    with house_style():
        drawn = fit(draw_again(folder, figure), 3.3)
        assert_whole(drawn)
    assert drawn.get_figwidth() == 3.3


@pytest.mark.parametrize("figure", FIGURES)
def test_each_figure_is_whole_and_repeatable(folder, figure, tmp_path):
    with house_style():
        drawn = draw_again(folder, figure)
        save(drawn, [str(tmp_path / f"again.{kind}") for kind in FORMATS])
        assert_whole(drawn)
    for kind in FORMATS:
        made = (folder / f"results/figures/{figure}.{kind}").read_bytes()
        assert made == (tmp_path / f"again.{kind}").read_bytes()
    pdf = (tmp_path / "again.pdf").read_bytes()
    assert b"/FontFile2" in pdf and b"/Type3" not in pdf


def test_the_summary_holds_what_the_library_gives(folder):
    summary = read_table(folder / "results/tables/summary.csv")
    cell = make_cell(agents=100, both=0)
    (row,) = summary[summary.cell == cell.name].itertuples()
    simulated, solved = simulate(cell, runs=row.runs), exact(cell)
    assert (row.n_external, row.n_internal, row.n_both, row.m) == (50, 50, 0, 0.5)
    for name in ("p_red", "p_red_se", "mean", "mean_se", "sd", "sd_se", "events"):
        assert getattr(row, name) == getattr(simulated, name)
    assert (row.theory_mean, row.exact_mean, row.exact_sd) == (
        theory(cell).mean,
        solved.mean,
        solved.sd,
    )
    assert row.z_mean == pytest.approx((row.mean - solved.mean) / solved.sd * row.runs**0.5)
    stored = load_runs(folder / "results/raw/paper.figure5.npz")[cell]
    assert (stored.time == simulated.sample.time).all()


def test_every_claim_is_checked_and_holds(folder):
    claims = pd.read_csv(folder / "results/tables/claims.csv")
    assert set(claims.verdict.str.partition(",")[0]) == {"within noise", "right to leading order"}
    assert claims.drop(columns="smallest_p").notna().all(axis=None)


def test_provenance_has_a_checksum_of_every_result(folder):
    results = folder / "results"
    recorded = json.loads((results / "provenance.json").read_text())["sha256"]
    made = [*results.glob("figures/*"), *results.glob("raw/*"), *results.glob("tables/**/*.csv")]
    handed_on = [results / "figures.tex", results / "tables/datapackage.json"]
    assert recorded == {
        str(path.relative_to(results)): hashlib.sha256(path.read_bytes()).hexdigest()
        for path in [*made, results / "claims.md", results / "README.md", *handed_on]
    }


def test_every_table_has_a_key_and_every_figure_a_caption_in_latex(folder):
    assert_every_column_is_described(folder / "results/tables")
    latex = (folder / "results/figures.tex").read_text("ascii")
    included = re.findall(r"\\includegraphics.*\{(.*)\}", latex)
    assert included[:-1] == [f"figures/{name}.pdf" for name in FIGURES]
    assert (folder / "results" / included[-1]).is_file() and "$\\bad" not in latex
    assert r"1/\textit{N}\textsuperscript{2}" in latex and "[U+" not in latex


def test_a_users_text_stays_text(folder):
    assert not list(folder.rglob("pwned"))
    last = pd.read_csv(folder / "results/tables/summary.csv").iloc[-1]
    assert last.study == last.label == f"'{HOSTILE}"
    (svg,) = folder.glob("results/figures/study_*.svg")
    assert "$(touch pwned)" in svg.read_text() and "<b>" not in svg.read_text()


def test_the_report_has_every_figure_and_the_claims(folder):
    env = {"PYTHONSAFEPATH": "1"}
    snakemake(folder, "--configfile", QUICK, "--report", folder / "report.html", env=env)
    page = (folder / "report.html").read_text()
    assert all(f"{figure}.png" in page for figure in FIGURES)
    assert "System Message" not in page
    assert "Mean consensus time (a) and standard deviation (b), for each cell" in page  # a study's
    assert "summary.csv" in page and "Runs keep to the slow curve" in page
    assert "</script><b>" not in page


def test_lint_is_clean(tmp_path):
    assert "good condition" in snakemake(tmp_path, "--lint").stdout


def test_a_failed_claim_is_announced_and_leaves_the_figures(folder, tmp_path):
    copy = shutil.copytree(folder, tmp_path / "copy", ignore=shutil.ignore_patterns("numpy.py"))
    results, name = copy / "results", "tables/finite_size.csv"
    table = read_table(results / name)
    table.assign(theory_mean=table.theory_mean * 2).to_csv(results / name)
    # As if a wrong formula had made it.
    Receipts(results).write([str(results / name)], Receipts(results).read(name))
    process = snakemake(copy, "--configfile", QUICK)
    assert re.search(r"!!!\nFAILED, 3 of \d+ claims.*\n!+\n$", process.stdout)
    after = {"write_page", "record_provenance", "all"}
    assert set(jobs(process)) == {"judge_claims", "draw_figS4_finite_size", *after}
    assert len(list(copy.glob("results/figures/fig*"))) == len(FIGURES) * len(FORMATS)
    assert "FAILED, 3 of" in (results / "README.md").read_text("utf-8")
    assert "the claim fails" in run([*COMMAND, "verify", results, results], check=False).stdout


def test_a_run_verifies_against_itself(folder):
    assert "Verified" in run([*COMMAND, "verify", "results", "results"], cwd=folder).stdout


def test_a_run_says_little_and_ends_with_what_it_made(folder):
    said = (folder / "said.txt").read_text()
    assert len(said.splitlines()) <= 40 and "rule " not in said
    assert re.search(r"To do: .*14 figures.* of CPU time", said)
    *_, figures, _, _, page, verdicts = said.splitlines()
    assert figures == "  14 figures in a földer/results/figures/"
    assert page.endswith("a földer/results/README.md") and verdicts.startswith("Of 32 claims: ")


def test_plain_snakemake_with_nothing_to_do_ends_the_same_way(folder):
    process = snakemake(folder, "--configfile", QUICK, env={"PYTHONSAFEPATH": "1"})
    assert not jobs(process) and process.stdout.splitlines()[-1].startswith("Of 32 claims: ")


def test_the_page_shows_every_figure_with_the_reports_caption(folder):
    page = (folder / "results/README.md").read_text("utf-8")
    linked = [a or b for a, b in re.findall(r'src="(.*?)"|\]\(([^#].*?)\)', page)]
    assert all((folder / "results" / link).is_file() for link in linked)
    assert {f"figures/{name}.png" for name in FIGURES} | {"tables/summary.csv"} < set(linked)
    caption = (ROOT / "workflow/report/fig2_tlvm_trajectory.rst").read_text("utf-8")
    assert "## For your own paper" in page and page.endswith("}\n```\n")
    assert " ".join(caption.split()) in page and "| CVM | Runs keep to the slow curve |" in page
    assert "<b>" not in page and "`touch" not in page and "$(" not in page
