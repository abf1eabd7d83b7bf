import numpy as np
import pytest

from concealed_voter.simulation.estimates import estimate
from concealed_voter.simulation.samples import Runs


@pytest.mark.slow
def test_standard_errors_are_the_scatter_of_repeated_estimates():
    # For exponential times, the normal-theory error of σ would be half the true one.
    generator, repeats, runs = np.random.default_rng(1), 1000, 2000
    estimates = [
        estimate(
            Runs(generator.exponential(size=runs), generator.random(runs) < 0.3, np.ones(runs))
        )
        for _ in range(repeats)
    ]
    for name in ("p_red", "mean", "sd"):
        scatter = np.std([getattr(each, name) for each in estimates], ddof=1)
        stated = np.mean([getattr(each, f"{name}_se") for each in estimates])
        assert stated == pytest.approx(scatter, rel=4 / np.sqrt(2 * repeats))
