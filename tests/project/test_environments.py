"""pyproject.toml, the pip lock and the conda environment must describe the same software."""

import tomllib
from importlib.metadata import requires

import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from concealed_voter.pipeline.layout import NETWORKS, RESULTS
from concealed_voter.pipeline.snakemake_private import TESTED_VERSION
from pipeline_runs import ROOT

PYPROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
PROJECT = PYPROJECT["project"]
EXTRAS = PROJECT["optional-dependencies"]
LOCK = (ROOT / "envs/requirements.lock").read_text("utf-8").splitlines()


def by_name(lines):
    return {canonicalize_name(each.name): each for each in map(Requirement, lines)}


def applies(requirement, extras=()):
    marker = requirement.marker
    return not marker or any(marker.evaluate({"extra": extra}) for extra in ("", *extras))


def test_conda_asks_for_what_pyproject_asks_for():
    conda = yaml.safe_load((ROOT / "envs/environment.yaml").read_text("utf-8"))["dependencies"]
    # Bioconda's `snakemake` adds pins, conda-forge's `matplotlib` adds Qt, and there are no extras.
    lean = {"snakemake-minimal": "snakemake", "matplotlib-base": "matplotlib"}
    assert lean.keys() <= by_name(conda).keys()
    for name, usual in lean.items():
        conda = [line.replace(name, usual) for line in conda]
    wanted = [f"python{PROJECT['requires-python']}", *PROJECT["dependencies"], *EXTRAS["cluster"]]
    wanted = [line for line in wanted if "== 'darwin'" not in line] + ["pygments"]
    ours, theirs = (
        {name: each.specifier for name, each in by_name(lines).items()} for lines in (conda, wanted)
    )
    assert ours == theirs


def test_the_lock_holds_exact_versions_and_no_addresses():
    for line in LOCK:
        pin = Requirement(line)  # refuses any line that sets an option of pip
        assert [each.operator for each in pin.specifier] == ["=="], line
        assert "://" not in line


def test_the_lock_meets_every_requirement_and_holds_nothing_else():
    pins = by_name(line for line in LOCK if applies(Requirement(line)))
    direct = [*PROJECT["dependencies"], *EXTRAS["cluster"], *EXTRAS["test"]]
    waiting = set(filter(applies, map(Requirement, direct + PYPROJECT["build-system"]["requires"])))
    seen = set()
    while waiting:
        wanted = waiting.pop()
        seen.add(wanted)
        name = canonicalize_name(wanted.name)
        assert name in pins, f"{wanted} is not in the lock; run make lock"
        [pinned] = pins[name].specifier
        assert wanted.specifier.contains(pinned.version, prereleases=True), f"{wanted} is not met"
        needed = map(Requirement, requires(name) or ())
        waiting |= {each for each in needed if applies(each, wanted.extras)} - seen
    assert set(pins) == {canonicalize_name(each.name) for each in seen}


def test_snakemake_is_bounded_and_the_advised_version_is_the_locked_one():
    allowed = by_name(PROJECT["dependencies"])["snakemake"].specifier
    assert TESTED_VERSION in allowed and "10.0.0" not in allowed
    assert f"snakemake=={TESTED_VERSION}" in LOCK


def test_a_schedule_runs_the_seeded_tests_without_the_lock():
    workflow = yaml.safe_load((ROOT / ".github/workflows/newest.yml").read_text("utf-8"))
    commands = "\n".join(step.get("run", "") for step in workflow["jobs"]["newest"]["steps"])
    assert workflow[True]["schedule"]  # YAML takes the key `on` for true
    assert "pytest tests/released" in commands and "--upgrade" in commands
    assert "lock" not in commands and "make" not in commands


def test_the_regeneration_uploads_all_that_verify_and_the_page_need():
    workflow = yaml.safe_load((ROOT / ".github/workflows/regenerate.yml").read_text("utf-8"))
    [upload] = (s for s in workflow["jobs"]["regenerate"]["steps"] if "path" in s.get("with", ()))
    parts = ("figures", "tables", "logs", "provenance.json")
    wanted = {f"{folder}/{part}" for folder in (RESULTS, NETWORKS) for part in parts}
    assert wanted | {f"{RESULTS}/README.md"} <= set(upload["with"]["path"].split())
