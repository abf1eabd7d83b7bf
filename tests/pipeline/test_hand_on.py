"""The key to the tables, the figures for LaTeX, and the tables of studies with times."""

import inspect
import json
import re
import string
from types import SimpleNamespace

import pytest

from concealed_voter import InputError, load_runs
from concealed_voter.pipeline.planning.config import load_config
from concealed_voter.pipeline.planning.plan import OWN, OWN_NETWORKS
from concealed_voter.pipeline.planning.settings import SettingsFiles
from concealed_voter.pipeline.planning.step_settings import StepSettings
from concealed_voter.pipeline.record.latex import as_latex, figures_tex
from concealed_voter.pipeline.record.page import page
from concealed_voter.populations.draws import DISTRIBUTIONS
from concealed_voter.populations.topologies import GENERATORS
from concealed_voter.study.columns import NETWORK_SUMMARY, RECIPE_ARGUMENTS, describe
from concealed_voter.tables.csv_file import write_table
from concealed_voter.tables.datapackage import datapackage
from concealed_voter.tables.over_time import summarise_times
from concealed_voter.tables.summary import summarise
from data_packages import assert_every_column_is_described
from in_memory import make_plan, raw_file_of

CONFIG = {
    "paper": False,
    "runs": 4,
    "studies": {"early": {"agents": 6, "model": ["bvm", "cvm"], "times": [0, 1]}},
    "networks": {
        "studies": {
            "grid": {
                "network": "two_cliques(agents=6, links=[1, 2], random=[true, false])",
                "c": "gamma(mean=[1, 2.5], spread=1/2)",
                "placement": "hubs",
                "realisations": 2,
            },
            "late": {
                "network": "ring(agents=6)",
                "friends": "circles(agents=6, size=[2, 3])",
                "f": 1,
                "red_zealots": [1, 2],
                "times": "long-run",
                "realisations": 2,
            },
        }
    },
}


@pytest.fixture
def plan(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return make_plan(load_config(given=CONFIG))


def described(studies, folder, *, on_networks):
    for study in studies:
        needs = study.needs()

        def runs_of(series, needs=needs):
            return series.run(seed=1, first=0, stop=needs[series])

        if study.times:
            rows = summarise_times(study, runs_of, seed=10**30)
        else:
            rows = summarise(study, runs_of, {}, seed=10**30)
        write_table(folder / f"studies/{study.slug}.csv", rows)
    package = datapackage(folder, folder.rglob("*.csv"), on_networks=on_networks)
    (folder / "datapackage.json").write_text(json.dumps(package))
    return assert_every_column_is_described(folder)


def test_every_column_of_a_users_study_has_its_type_and_meaning(plan, tmp_path):
    fields = described(plan.studies(OWN), tmp_path / "a", on_networks=False)
    fields |= described(plan.studies(OWN_NETWORKS), tmp_path / "b", on_networks=True)
    types = {
        column: fields["studies/grid", column]["type"]
        for column in ("links", "random", "mean_of_c", "seed", "placement")
    }
    assert list(types.values()) == ["integer", "boolean", "number", "integer", "string"]
    assert fields["studies/early", "m_sd_se"]["description"] == "The standard error of m_sd"
    assert "influence" in fields["studies/late", "m"]["description"]
    assert "martingale" in fields["studies/early", "m"]["description"]
    assert not any("](" in field["description"] for field in fields.values())


def test_the_arguments_of_all_recipes_have_meanings_and_other_names_have_none():
    arguments = {
        name
        for recipe in (*GENERATORS.values(), *DISTRIBUTIONS.values())
        for name, parameter in inspect.signature(recipe).parameters.items()
        if parameter.kind is parameter.KEYWORD_ONLY
    }
    assert arguments == {"agents", "mean", *RECIPE_ARGUMENTS.split()}
    for column in ("colour", "colour_se", "colour_of_c", "theory_colour", "X"):
        assert describe(column, NETWORK_SUMMARY) is None


def test_the_page_links_tables_with_times_and_no_empty_summary(plan, tmp_path):
    files = SettingsFiles(str)
    contents = files.written[StepSettings(plan, files).write_page(SimpleNamespace())]["given"]
    text = page(tmp_path, figures=[], tables=contents["tables"], summaries=[], judged=False)
    assert re.findall(r"\]\((.*?)\)", text) == [
        "tables/studies/early.csv",
        "networks/tables/studies/late.csv",
        "networks/tables/summary.csv",
        "tables/datapackage.json",
        "networks/tables/datapackage.json",
        "figures.tex",
    ]


def test_load_runs_says_what_a_study_with_times_keeps(plan, tmp_path):
    with pytest.raises(InputError, match=r"raw.npz: it is from a study with times.*`trajectory`"):
        load_runs(raw_file_of(*plan.studies(OWN), tmp_path))


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        (r"\input{x}", r"\textbackslash{}input\{x\}"),
        ("5% of $a_1 & #2", r"5\% of \$a\_1 \& \#2"),
        ("^^5c~", r"\textasciicircum{}\textasciicircum{}5c\textasciitilde{}"),
        ("a\n\nb --- <c>", r"a b -{}-{}- \textless{}c\textgreater{}"),
        ("Erdős, Re\u0301nyi, Straße", r"Erd\H{o}s, R\'{e}nyi, Stra\ss{}e"),
        ("it''s", "it'{}'s"),
        ("τ ≈ N²", r"$\tau$ $\approx$ N\textsuperscript{2}"),
        ("中\x00", r"[U+4E2D]\allowbreak{}[U+0000]\allowbreak{}"),
    ],
)
def test_text_stays_text_in_latex(text, latex):
    assert as_latex(text) == latex


@pytest.mark.parametrize("sign", string.punctuation)
def test_a_sign_is_escaped_if_latex_would_act_on_it_or_print_another(sign):
    names = {"\\": "backslash", "~": "asciitilde", "^": "asciicircum", "`": "asciigrave"}
    names |= {"<": "less", ">": "greater", "|": "bar"}
    spellings = {each: rf"\text{name}{{}}" for each, name in names.items()}
    spellings |= {each: rf"\{each}" for each in "#$%&_{}"} | {'"': r"\texttt{\char34}"}
    assert as_latex(f"a{sign}b") == f"a{spellings.get(sign, sign)}b"


def test_only_the_preamble_numbers_the_figures_so_that_each_can_be_pasted(tmp_path):
    (tmp_path / "a.png").write_bytes(b"tEXtDescription\0Mine.\n")
    (tmp_path / "a.pdf").touch()
    figures = [("a.png", "Figure 2", "Two."), ("a.png", "Figure S1", "One."), ("a.png", "t", "")]
    preamble, body = figures_tex(tmp_path, figures).split(r"\begin{document}")
    assert r"{figure}\or 2\or S1\or \uppercase\expandafter{\romannumeral 1}\else" in preamble
    assert body.count(r"\begin{figure}") == 3 and not re.search("command|counter|thefigure", body)


def test_a_studys_title_is_text_and_its_caption_has_markup(tmp_path):
    (tmp_path / "a.png").write_bytes(b"tEXtDescription\0Against *e*.\n")
    (tmp_path / "a.pdf").write_bytes(b"/MediaBox [ 0 0 252 100 ]")
    latex = figures_tex(tmp_path, [("a.png", "*50%*", "")])
    assert r"\caption{\textbf{*50\%*.} Against \textit{e}.}" in latex
    assert r"[width=0.50\linewidth," in latex and "]{a.pdf}" in latex
