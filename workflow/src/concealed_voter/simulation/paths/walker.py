"""What a kernel that follows runs is given, on either kind of cell."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Counters = NDArray[np.uint64]  # unsigned, which spares numba's test for a negative index


class Walker(NamedTuple):
    """`advance(*states, going, draws, clocks, due, taken, seen)` takes a block of steps.

    It does so in each run that is `going`; all other arrays have a row for each run. A step waits
    for `draws[run, 0, step]` over the total rate, and the further draws, which are uniform, choose
    the change. The state that holds at the time `due[run, k]` goes to `seen[run, k]`, and `taken`
    counts these. At consensus it takes all finite times, and the clock stops.
    """

    advance: Callable[..., None]
    start: tuple[NDArray[Any], ...]  # a run's row in each of `states`
    draws: tuple[int, int]  # per step, and steps per block. Changing them changes every run
    abreast: int  # runs that advance together
    columns: int  # of `seen`
