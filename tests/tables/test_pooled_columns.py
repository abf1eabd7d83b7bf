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


def test_each_time_is_pooled_by_itself():
    table = cv.sweep(**STUDY, external=1, internal=0, times=[0, 1, 9], realisations=2)
    means = table.groupby("time").external_mean.transform("mean")
    assert means.nunique() == 3 and table.pooled_external_mean.tolist() == pytest.approx(means)


@pytest.mark.parametrize("is_drawn", [False, True])
def test_the_pooled_error_rests_on_the_scatter_only_if_the_draws_differ(is_drawn):
    keys = {"placement": "first", "c": STUDY["c"] if is_drawn else 1, "runs": 30}
    by_time = cv.sweep(**STUDY | keys, times=range(1, 60, 3), realisations=3).groupby("time")
    from_runs = by_time.external_sd.agg(lambda sds: (sds**2 / 30).sum() ** 0.5 / 3)
    scatter = by_time.external_mean.sem()
    assert (scatter > from_runs).any()  # or the two cases would be the same
    expected = scatter.clip(lower=from_runs) if is_drawn else from_runs
    assert by_time.pooled_external_mean_se.first().tolist() == pytest.approx(expected.tolist())


@pytest.mark.parametrize("is_drawn", [False, True])
def test_so_does_that_of_the_consensus_time(is_drawn):
    keys = {"placement": "first", "c": STUDY["c"] if is_drawn else 1, "runs": 30}
    by_cell = cv.sweep(**STUDY | keys, e=range(1, 13), realisations=3).groupby("e")
    from_runs = by_cell.mean_se.agg(lambda errors: (errors**2).sum() ** 0.5 / 3)
    scatter = by_cell["mean"].sem()
    assert (scatter > from_runs).any()
    expected = scatter.clip(lower=from_runs) if is_drawn else from_runs
    assert by_cell.pooled_mean_se.first().tolist() == pytest.approx(expected.tolist())
