import numpy as np
import pytest
from scipy import stats

from concealed_voter.simulation.generator import (
    gamma,
    next_word,
    normal,
    splitmix64,
    start_stream,
    stream_key,
)
from concealed_voter.simulation.paths.draws import TAIL, draw_block


def new_stream(seed=1, identity="a cell", run=0):
    stream = np.zeros(4, dtype=np.uint64)
    start_stream(stream, stream_key(seed, identity), run)
    return stream


def test_words_are_numpys_sfc64():
    stream = new_stream()
    theirs = np.random.SFC64()
    theirs.state = theirs.state | {"state": {"state": stream.copy()}}
    assert [next_word(stream) for _ in range(1000)] == theirs.random_raw(1000).tolist()


@pytest.mark.slow
def test_the_draws_of_a_trajectory_are_numpys():
    theirs, draws = np.random.Generator(np.random.SFC64(1)), np.empty((2, 2_000_000))
    draw_block(
        theirs.bit_generator.state["state"]["state"][None], np.zeros(1, np.uint64), draws[None]
    )
    assert draws.max() > TAIL  # so the rarest branch was taken
    assert (draws[0] == theirs.standard_exponential(2_000_000)).all()
    assert (draws[1] == theirs.random(2_000_000)).all()


def test_seeding_is_splitmix64():
    # The first outputs of the published generator from the state 1234567.
    published = [6457827717110365317, 3203168211198807973, 9817491932198370423]
    assert [splitmix64(np.uint64(1234567), index) for index in range(3)] == published


def test_seed_cell_and_run_each_change_the_stream():
    streams = [
        new_stream(),
        new_stream(seed=2),
        new_stream(seed=2**64 + 1),
        new_stream(identity="another cell"),
        new_stream(run=1),
    ]
    assert len({next_word(stream) for stream in streams}) == len(streams)


def test_normal_draws():
    stream = new_stream()
    assert stats.kstest([normal(stream) for _ in range(50_000)], "norm").pvalue > 1e-4


@pytest.mark.parametrize("shape", [1.0, 2.0, 37.0, 1e9])
def test_gamma_draws(shape):
    stream = new_stream()
    draws = [gamma(stream, shape) for _ in range(50_000)]
    assert stats.kstest(draws, stats.gamma(shape).cdf).pvalue > 1e-4
