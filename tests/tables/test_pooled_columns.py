"""Two draws are the fewest that can be pooled, and a single one leaves those columns blank."""

import pytest

import concealed_voter as cv

STUDY = {"network": "star(agents=5)", "c": "gamma(mean=1, spread=1/2)", "runs": 4}


@pytest.mark.parametrize(
    ("keys", "names"),
    [
        ({}, ["mean", "p_red", "m", "theory_mean", "theory_p_red"]),
        ({"times": [1]}, ["external_mean", "m_mean"]),
    ],
)
def test_pooled_means_are_those_of_the_draws(keys, names):
    one, two = (cv.sweep(**STUDY, **keys, realisations=count) for count in (1, 2))
    assert one.filter(like="pooled_").isna().all(axis=None)
    assert (two.realisation.tolist(), two.realisations.tolist()) == ([1, 2], [2, 2])
    for name in names:
        assert two[f"pooled_{name}"].tolist() == pytest.approx([two[name].mean()] * 2)
