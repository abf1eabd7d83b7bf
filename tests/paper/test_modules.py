"""Each figure is one module, its line in the rules, and its caption."""

import re
import shutil
import sys

import pytest

from concealed_voter.paper import FIGURES
from concealed_voter.pipeline.jobs.steps import STEPS
from concealed_voter.support.sources import PACKAGE
from pipeline_runs import ROOT, run

NEW_FIGURE = """
from concealed_voter.paper.shared.cells import equal_layers, network_study, runs_key, single
from concealed_voter.study.schema import Section

STUDY = "paper.n10"
KEYS = {"figure10": Section("A new figure.", **single(*"cei"), runs=runs_key("7"))}

def make_study(config):
    own = config["networks"]["figure10"]
    study, add = network_study(STUDY, own, config)
    add(equal_layers(own), ["ring(agents=5)"], own.place())
    return study
"""
PLAN_IT = """
from types import SimpleNamespace
from concealed_voter.pipeline.planning.config import load_config
from concealed_voter.pipeline.planning.plan import Plan

networks = {"topologies": "ring(agents=4)", "figure10": {"e": 3}}
plan = Plan(load_config(given={"networks": networks}), None)
study = plan.study(SimpleNamespace(results="results/networks", study="paper.n10"))
print(*study.runs().values(), *plan.results_in("results/networks"))
"""


def test_the_rules_the_modules_and_the_captions_name_the_same_figures():
    in_rules = re.findall(r'"(fig\w+)": \[', (ROOT / "workflow/rules/figures.smk").read_text())
    assert in_rules == FIGURES
    assert {path.stem for path in ROOT.glob("workflow/report/fig*.rst")} == set(FIGURES)


@pytest.mark.slow
def test_a_new_module_is_planned_without_being_listed(tmp_path):
    package = shutil.copytree(PACKAGE, tmp_path / "concealed_voter")
    for figure in package.glob("paper/figN*.py"):  # their graphs would take seconds to plan
        if figure.stem != "figN1_topologies":
            figure.unlink()
    (package / "paper/figN10_new.py").write_text(NEW_FIGURE)
    runs, *files = run([sys.executable, "-c", PLAN_IT], cwd=tmp_path).stdout.split()
    assert runs == "7" and "results/networks/tables/studies/paper.n10.csv" in files
    assert [path.rpartition("/")[2] for path in files if path.endswith(".png")] == [
        "figN1_topologies.png",
        "figN10_new.png",
    ]


def test_planning_the_paper_imports_no_slow_library():
    program = (
        "import sys; from concealed_voter.pipeline import manual; "
        "from concealed_voter.pipeline.planning import config, plan, step_settings; "
        "plan.Plan(config.load_config(), None).check(); "
        "print(*{'matplotlib', 'numba', 'numpy', 'pandas'} & set(sys.modules))"
    )
    assert run([sys.executable, "-c", program]).stdout.split() == []


def covers(step, file):
    """Whether an edit to the file makes the step's results out of date."""
    return any(file.is_relative_to(PACKAGE / part) for part in STEPS[step].source)


def test_editing_a_drawing_redraws_and_simulates_nothing():
    costly = [name for name in STEPS if name.startswith(("trace_", "simulate_", "solve_"))]
    drawings = [PACKAGE / f"paper/{figure}.py" for figure in FIGURES]
    drawings += [PACKAGE / f"paper/shared/{name}.py" for name in ("moments", "trajectories")]
    for file in drawings:
        assert covers("draw_figure", file), file
        assert not any(covers(step, file) for step in costly), file


def test_editing_the_code_of_a_figures_table_makes_it_again():
    source = (PACKAGE / "pipeline/jobs/steps.py").read_text("utf-8")
    checked = 0
    for text in source.split("\n@step(")[1:]:
        step = re.search(r"def (\w+)", text)[1]
        for module in re.findall(r"from concealed_voter\.(paper\.[\w.]+) import", text):
            assert covers(step, PACKAGE / f"{module.replace('.', '/')}.py"), (step, module)
            checked += 1
    assert checked
