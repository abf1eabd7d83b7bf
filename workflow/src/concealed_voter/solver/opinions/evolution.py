"""Two ways to follow linear equations in time. Neither subtracts, so neither loses digits.

Uniformisation (Jensen's method) takes steps at the times of a Poisson process, and serves all times
in one pass. Squaring the dense matrix costs only the logarithm of the time, but suits few unknowns.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln, xlogy

from concealed_voter.model.graph import Floats
from concealed_voter.solver.opinions.equations import Equations

Report = Callable[[float], object]  # called with the share of the work that is done
_MOST_SQUARED = 2000  # unknowns
_VALUES_AT_ONCE = 2**22


class Method(NamedTuple):
    seconds: float  # roughly
    # It returns a row for each time, or None if it cannot vouch for eight digits.
    run: Callable[[Report], Floats | None]


def methods_for(equations: Equations, times: Floats) -> list[Method]:
    """Return the ways to read the `equations` at these `times`, which may be infinite."""
    size, outputs = len(equations.start), len(equations.read(equations.start))
    expected = equations.rate * float(times.max())
    stepping = _steps(expected) * (equations.seconds + len(times) * (2e-8 + 1e-10 * outputs))
    methods = []
    if np.isfinite(times).all():
        methods.append(Method(stepping, lambda report: _by_steps(equations, times, report)))
    if size <= _MOST_SQUARED:
        products = _steps(1) + min(math.log2(1 + expected), 50)  # by then, most have settled
        squaring = products * (3e-5 + 5e-11 * size**2 * (size + len(times)) + 1e-8 * size**2)
        squaring += (size + len(times)) * equations.seconds
        methods.append(Method(squaring, lambda report: _by_squaring(equations, times, report)))
    return methods


def _steps(expected: float) -> float:
    """Return a number of steps that the Poisson process exceeds with a chance below 10⁻³⁰."""
    return expected + 12 * math.sqrt(expected) + 30


def _by_steps(equations: Equations, times: Floats, report: Report) -> Floats:
    expected, unknowns = equations.rate * times[:, np.newaxis], equations.start
    steps, outputs = int(_steps(expected.max())), len(equations.read(unknowns))
    at_once = min(_VALUES_AT_ONCE // max(outputs, len(times)) + 1, 100)
    sums, totals = np.zeros((len(times), outputs)), np.zeros_like(expected)
    for first in range(0, steps, at_once):
        counts = np.arange(first, min(first + at_once, steps))
        values = np.empty((len(counts), outputs))
        for row in values:
            row[:], unknowns = equations.read(unknowns), equations.step(unknowns)
        chances = np.exp(xlogy(counts, expected) - expected - gammaln(counts + 1))
        sums += chances @ values
        totals += chances.sum(axis=1, keepdims=True)
        report((counts[-1] + 1) / steps)
    return sums / totals  # which cancels the rounding of the large logarithms


def _by_squaring(equations: Equations, times: Floats, report: Report) -> Floats:
    """Go through the binary digits of each time, with the matrix for a span that doubles."""
    identity = np.eye(len(equations.start))
    step = np.array([equations.step(unit) for unit in identity]).T
    span = 2.0 ** -math.ceil(math.log2(equations.rate))
    times = np.minimum(times, 2.0**1000)  # later than any rates can tell from the long run
    starts = np.outer(equations.start, np.ones(len(times)))
    unknowns = _briefly(step, starts, equations.rate * np.fmod(times, span))
    power = _briefly(step, identity, equations.rate * span)
    same_block = equations.blocks[:, np.newaxis] == equations.blocks
    while span <= times.max():
        # Without this, a row's rounding error would double with the span.
        power /= np.sum(power, axis=1, where=same_block, keepdims=True)
        square = power @ power
        square[~same_block[-1], -1] = 0  # these multiply 0, and would grow without end
        has_settled = np.allclose(square, power, rtol=1e-12, atol=0)
        due = (times if has_settled else np.fmod(times, 2 * span)) >= span
        unknowns[:, due] = power @ unknowns[:, due]
        if has_settled:
            break
        power, span = square, 2 * span
    report(1)
    return np.array([equations.read(column) for column in unknowns.T])


def _briefly(step: Floats, columns: Floats, expected: Floats | float) -> Floats:
    """Return the `columns` after an `expected` number of steps, which is at most 1."""
    total = term = columns * np.exp(-expected)
    for count in range(1, int(_steps(1))):
        term = step @ term * (expected / count)
        total = total + term
    return total
