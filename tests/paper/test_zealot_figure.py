"""Figure N6: its formulas against the equations of a pair of lineages, and its drawing."""

from itertools import product

import numpy as np
import pytest

from concealed_voter.figures.style import house_style
from concealed_voter.paper import figN6_zealots as figure
from concealed_voter.pipeline.planning.config import load_config
from concealed_voter.support.errors import InputError
from concealed_voter.tables.over_time import summarise_times
from in_memory import as_stored

pytestmark = pytest.mark.xdist_group("simulators")

RATES = [(1, 1 / 4, 1 / 16), (3, 0.2, 2), (0.5, 4, 0.1), (2, 0, 1)]


def pair_equations(agents, red, blue, c=1, e=1 / 4, i=1 / 16):
    """σ and the share of hypocrites, from the stationary means of products of two opinions.

    The unknowns are those means for two free agents in each pair of layers, and for one agent's
    two layers. Every free opinion has the mean m.
    """
    m, free = red / (red + blue), agents - red - blue
    states = [*product("Rr", repeat=2), "same agent"]
    matrix, constant = np.zeros((5, 5)), np.zeros(5)

    def change(state, rate, to):
        row = states.index(state)
        matrix[row, row] += rate
        if isinstance(to, tuple | str):  # another unknown, and not a number
            matrix[row, states.index(to)] -= rate
        else:
            constant[row] += rate * to

    for state, moved in product(states[:4], (0, 1)):
        other, is_public = state[1 - moved], state[moved] == "R"
        flipped = list(state)
        flipped[moved] = state[moved].swapcase()
        change(state, e if is_public else i, tuple(flipped))
        if is_public:
            change(state, c * red / agents, m)
            change(state, c * blue / agents, 0)
            change(state, c / agents, m if other == "R" else "same agent")
    change("same agent", e + i + c * red / agents, m)
    change("same agent", c * blue / agents, 0)
    change("same agent", c * (free - 1) / agents, ("R", "r"))
    public, *_, same = np.linalg.solve(matrix, constant)
    variance = free * m * (1 - m) + free * (free - 1) * (public - m * m)
    return variance**0.5 / agents, 2 * (m - same) * free / agents


def test_the_pair_equations_give_the_known_values():
    assert pair_equations(20, 2, 1) == pytest.approx((0.1857579061, 0.2606825619), abs=1e-10)
    assert pair_equations(1000, 5, 5) == pytest.approx((0.099408, 0.363207), abs=1e-6)


@pytest.mark.parametrize("rates", RATES)
@pytest.mark.parametrize("zealots", [2, 10, 40])
def test_the_closed_form_is_the_limit_of_many_agents(zealots, rates):
    exact = pair_equations(10**6, zealots // 2, zealots // 2, *rates)
    assert figure.closed_form(zealots, *rates) == pytest.approx(exact, rel=1e-3)


def config_with(keys):
    return load_config([], [f"networks={{figure6: {{{keys}}}}}"])


def test_symbols_and_lines_follow_the_users_rates_and_zealots(tmp_path):
    config = config_with("agents: 30, zealots: [12, 2], c: 3, e: 1/2, i: 1/5, runs: 4000")
    study = figure.make_study(config)
    rows = summarise_times(study, lambda series: series.run(seed=1, first=0, stop=4000), seed=1)
    cells = as_stored(rows, tmp_path)
    with house_style():
        swings, hypocrisy = figure.draw(cells).axes

    assert swings.get_xscale() == swings.get_yscale() == "log"
    # The first series is the BVM's, which is the CVM's public layer if e = 0.
    for panel, series, e, number in [
        (swings, 0, 0, 0),
        (swings, 1, 0.5, 0),
        (hypocrisy, 0, 0.5, 1),
    ]:
        symbols, _, [bars] = panel.containers[series]
        assert list(symbols.get_xdata()) == [2, 12]
        for (zealots, low), (_, high) in bars.get_segments():
            exact = pair_equations(30, zealots / 2, zealots / 2, 3, e, 0.2)[number]
            assert abs((low + high) / 2 - exact) < 4 * (high - low) / 2
        for dash, agents, tolerance in [("-", 10**7, 1e-4), (":", 30, 1e-9)]:
            line = [each for each in panel.lines if each.get_linestyle() == dash][series]
            for zealots, shown in line.get_xydata()[[0, -1]]:
                exact = pair_equations(agents, zealots / 2, zealots / 2, 3, e, 0.2)[number]
                assert shown == pytest.approx(exact, rel=tolerance)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("zealots: [2, 5]", "zealots.*even number"),
        ("zealots: 0", "zealots.*at least 2"),
        ("agents: 10, zealots: 12", "zealots.*more than the 10 agents"),
        ("i: 0", r"figure6\.i"),  # private opinions would be zealots too
        ("c: 0", r"figure6\.c"),
    ],
)
def test_settings_that_the_figure_cannot_show_are_refused(keys, message):
    with pytest.raises(InputError, match=message):
        figure.make_study(config_with(keys))
