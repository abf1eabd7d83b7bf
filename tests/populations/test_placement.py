"""Who stands where in the line that decides the first opinions."""

from fractions import Fraction

import numpy as np
import pytest

import concealed_voter as cv
from concealed_voter.populations import draws

# On a ring, the public opinions weigh 1/c = 4, 3, 1, 2 and the private ones e/(ic) = 0, 3, 4, 1.
# So each layer alone gives another order than the sums 4, 6, 5, 3.
RATES = {"c": [1 / 4, 1 / 3, 1, 1 / 2], "e": [0, 1, 4, 1 / 2], "i": 1}


@pytest.mark.parametrize(("placement", "line"), [("hubs", [1, 2, 0, 3]), ("leaves", [3, 0, 2, 1])])
@pytest.mark.parametrize("reds", [1, 2, 3])
def test_hubs_and_leaves_go_by_the_influence_of_both_layers(placement, line, reds):
    start = {"external": Fraction(reds, 4), "internal": 0, "placement": placement}
    agents = cv.make_network_cell("ring(agents=4)", **RATES, **start).to_frame()
    assert set(agents.agent[agents.external]) == set(line[:reds])


@pytest.mark.parametrize("unit", [1e-20, 1, 1e20])
def test_the_least_influential_are_told_apart_beside_a_huge_hub(unit):
    rates = [unit * rate for rate in (1e-9, 1, 3, 2)]
    start = {"model": "bvm", "external": 0.25, "placement": "leaves"}
    agents = cv.make_network_cell("ring(agents=4)", c=rates, **start).to_frame()
    assert agents.external.tolist() == [False, False, True, False]


def test_ties_in_a_random_line_are_settled_alike_on_every_platform(monkeypatch):
    # Among ten million agents, one line in a hundred has a tie.
    monkeypatch.setattr(draws, "_quantiles", lambda *_: np.tile([0.7, 0.2], 100))
    assert draws.draw_line(200, seed=1).tolist() == [*range(1, 200, 2), *range(0, 200, 2)]
