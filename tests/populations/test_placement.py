"""Who stands where in the line that decides the first opinions."""

from fractions import Fraction

import pytest

import concealed_voter as cv

# On a ring, the public opinions weigh 1/c = 4, 3, 1, 2 and the private ones e/(ic) = 0, 3, 4, 1.
# So each layer alone gives another order than the sums 4, 6, 5, 3.
RATES = {"c": [1 / 4, 1 / 3, 1, 1 / 2], "e": [0, 1, 4, 1 / 2], "i": 1}


@pytest.mark.parametrize(("placement", "line"), [("hubs", [1, 2, 0, 3]), ("leaves", [3, 0, 2, 1])])
@pytest.mark.parametrize("reds", [1, 2, 3])
def test_hubs_and_leaves_go_by_the_influence_of_both_layers(placement, line, reds):
    start = {"external": Fraction(reds, 4), "internal": 0, "placement": placement}
    agents = cv.make_network_cell("ring(agents=4)", **RATES, **start).to_frame()
    assert set(agents.agent[agents.external]) == set(line[:reds])
