from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from concealed_voter import Cell, InputError, make_cell
from concealed_voter.model.transitions import TRANSITIONS, is_consensus

shares = st.fractions(0, 1, max_denominator=50)
rates = st.fractions("1/100", 100, max_denominator=100)
cells = st.builds(
    make_cell,
    model=st.sampled_from(["bvm", "tlvm", "cvm"]),
    agents=st.integers(2, 40),
    c=rates,
    e=rates | st.just(0),
    i=rates,
    external=shares,
    internal=shares,
)


def options(cell):
    return TRANSITIONS[cell.model](cell.start, cell.agents, cell.c, cell.e, cell.i)


@given(cells)
def test_total_rate_is_the_diagonal_of_the_papers_matrix(cell):
    n = cell.agents
    outer, inner = Fraction(cell.n_external, n), Fraction(cell.n_internal, n)
    both = outer * inner if cell.model == "tlvm" else Fraction(cell.n_both, n)
    diagonal = -2 * cell.c * n * outer * (1 - outer)
    diagonal += (cell.e + cell.i) * n * (2 * both - outer - inner)
    assert sum(rate for _, rate in options(cell)) == -diagonal
    assert (diagonal == 0) == is_consensus(cell.start, n)


@given(cells)
def test_m_has_no_drift(cell):
    weights = (1,) if cell.model == "bvm" else (cell.i, cell.e)
    steps = ((zip(weights, change, strict=False), rate) for change, rate in options(cell))
    assert sum(rate * weight * step for pairs, rate in steps for weight, step in pairs) == 0


@given(st.integers(2, 30), shares, shares, shares)
def test_every_possible_start_rounds_to_a_possible_one(agents, external, internal, where):
    least, most = max(0, external + internal - 1), min(external, internal)
    both = least + where * (most - least)
    cell = make_cell(agents=agents, external=external, internal=internal, both=both)
    assert all(rate >= 0 for _, rate in options(cell))
    assert abs(cell.n_both - both * agents) <= 1


@given(cells)
def test_a_cell_survives_its_record(cell):
    assert Cell.from_record(cell.to_record()) == cell


def test_every_spelling_is_the_same_cell():
    spellings = [0.0625, "0.0625", "6.25e-2", "1/16", "6.25%", Fraction(1, 16)]
    assert len({make_cell(i=i, agents=n) for i in spellings for n in (1000, "1e3", 1000.0)}) == 1


def test_layers_are_independent_by_default():
    assert make_cell(agents=100, external=0.5, internal=0.2).start == (50, 20, 10)


def test_a_model_ignores_what_it_does_not_have():
    assert make_cell(model="bvm", i=0, internal=1) == make_cell(model="BVM")
    assert make_cell(model="tlvm", both=0) == make_cell(model="tlvm")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"model": "cmv"}, "model: unknown model 'cmv'; did you mean 'cvm'"),
        ({"agents": 10.5}, "agents: must be a whole number"),
        ({"agents": 1}, "agents: must be a whole number of at least 2"),
        ({"e": -1}, "e: a rate cannot be negative"),
        ({"c": float("inf")}, "c: 'inf' is not a finite number"),
        ({"i": float("nan")}, "i: 'nan' is not a finite number"),
        ({"c": 0}, "c: with c = 0 .* consensus never comes"),
        (
            {"i": 0},
            r'i: with i = 0 .* consensus never comes; .*"complete\(agents=1000\)".*stubborn',
        ),
        ({"external": 50}, "external: a fraction of the agents must lie between 0 and 1"),
        ({"both": 0.6}, "both: 0.6 is impossible .* between 0 and 0.5"),
        ({"external": 0.9, "both": 0.3}, "both: 0.3 is impossible .* between 0.4 and 0.5"),
    ],
)
def test_bad_parameters(arguments, message):
    with pytest.raises(InputError, match=message):
        make_cell(**arguments)
