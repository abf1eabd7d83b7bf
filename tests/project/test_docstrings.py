"""The public interface is documented in NumPy's style, and its examples give what they show."""

import doctest
import inspect
import re

import pytest

import concealed_voter as cv
from concealed_voter.cli.main import main
from concealed_voter.study.keys import NETWORK_STUDY, STUDY

pytestmark = pytest.mark.xdist_group("simulators")

PUBLIC = [getattr(cv, name) for name in cv.__all__]
FUNCTIONS = list(filter(inspect.isfunction, PUBLIC))


@pytest.mark.slow
@pytest.mark.parametrize(
    "thing", [*PUBLIC, cv.NetworkCell.to_frame, cv.Estimate.to_frame], ids=lambda f: f.__qualname__
)
def test_an_example(thing, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    main(["simulate", "--agents", "20", "--runs", "50", "--output", "runs.npz"])
    [examples] = doctest.DocTestFinder(recurse=False).find(thing, globs={"cv": cv})
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert attempted and not failed


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda f: f.__name__)
def test_every_parameter_is_described(function):
    _, *parts = re.split(r"^(\w+)\n-+\n", inspect.getdoc(function), flags=re.M)
    sections = dict(zip(parts[::2], parts[1::2], strict=True))
    assert {"Parameters", "Returns", "Raises", "Examples"} <= set(sections)
    lines = re.findall(r"^\w[^:\n]*", sections["Parameters"], re.M)
    wanted = set(inspect.signature(function).parameters)
    if function is cv.sweep:
        wanted = wanted - {"keys"} | set(STUDY) | set(NETWORK_STUDY)
    assert {name.strip() for line in lines for name in line.split(",")} == wanted


def test_the_types_of_results_have_public_names():
    cell, ring = cv.make_cell(agents=4), cv.make_network_cell("ring(agents=4)")
    results = [cv.simulate(cell, runs=2), cv.simulate(ring, runs=2, method="ancestry")]
    results += [each.sample for each in results] + [
        cv.theory(cell),
        cv.theory(ring),
        cv.exact(cell),
    ]
    assert all(type(each) in PUBLIC for each in [cell, ring, *results])
