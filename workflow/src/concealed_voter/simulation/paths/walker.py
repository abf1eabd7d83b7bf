"""What a kernel that follows runs is given, on either kind of cell."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Counters = NDArray[np.uint64]  # unsigned, which spares numba's test for a negative index


class Walker(NamedTuple):
    """A kernel that takes each of the `active_runs` some steps further.

    It is called as `advance(*states, streams, active_runs, clocks, sample_times, taken, samples)`.
    The state that holds at `sample_times[run, k]` goes to `samples[run, k]`, and `taken[run]`
    counts these. A run ends at consensus or, `until_unanimous`, as soon as the public agrees. Its
    state then holds at all finite times, and its clock stops.
    """

    advance: Callable[..., None]
    prepare: Callable[[NDArray[Any]], tuple[NDArray[Any], ...]]  # makes `states` of the starts
    runs_per_group: int  # that advance together
    columns: int  # of `samples`
