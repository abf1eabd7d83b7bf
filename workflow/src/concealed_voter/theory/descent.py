"""How the ancestry comes down from 2N lineages to a few. docs/next-order.md derives it.

While the lineages are many, their numbers per agent follow differential equations, the *flow*: x
are external, y internal, and d agents hold one of each. Late on, the density L = x + y is reached
at the time 1/(αL) − A ln L + t₀. This module finds those constants. Throughout, s = e + i, p = i/s
and q = e/s.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

_STEPS = (4, 6, 8, 12, 16, 24, 32)  # per interval, in the runs that are extrapolated
_LATE = 20_000  # where the flow is cut off, in units of its slowest time


class Descent(NamedTuple):
    """The constants of the flow at late times, when L is small."""

    d2: Fraction  # d = d₂L² + d₃L³ + …
    alpha: Fraction  # dL/dt = −αL² − βL³ − …; it equals c/τ
    a: Fraction  # A = −β/α²
    t0: float  # t₀, the delay that is left from the early flow


@lru_cache(maxsize=4096)
def descent(model: str, c: Fraction, e: Fraction, i: Fraction) -> Descent:
    """Return the flow's constants for the TLVM or the CVM.

    All but t₀ are exact: they come from expanding x and d in powers of L, and matching the powers.
    """
    s = e + i
    p, q = i / s, e / s
    x2 = -c * p**2 * q / s  # x = pL + x₂L² + …
    d2 = c * p * q / (c + s) if model == "cvm" else p * q
    alpha = c * p**2 + s * d2
    d3 = x2 * (q - p)
    if model == "cvm":
        d3 = (2 * alpha * d2 + c * d3 - c * p * d2) / (c + s)
    a = -(2 * c * p * x2 + s * d3) / alpha**2
    return Descent(d2, alpha, a, _t0(model, *map(float, (c, e, i, alpha, a))))


def _t0(model: str, c: float, e: float, i: float, alpha: float, a: float) -> float:
    """Return t₀, the limit of t − 1/(αL) + A ln L, by integrating the flow.

    Its last two points are extrapolated to L = 0, and the results to steps of no length.
    """
    times = [0.0, 0.5 / (c + e + i)]
    while (t := times[-1]) < _LATE * (1 / alpha + 1 / i):
        is_waiting = 1 < i * t < math.log(c / i)  # L falls as exp(−it), which doubling would miss
        times.append(t + 0.5 / i if is_waiting else 2 * t)

    def limit(steps: int) -> float:
        late = list(_flow(model, c, e, i, times, steps))[-2:]
        return _value_at_zero({ell: t - 1 / (alpha * ell) + a * math.log(ell) for t, ell in late})

    return _value_at_zero({1 / steps: limit(steps) for steps in _STEPS})


def _flow(
    model: str, c: float, e: float, i: float, times: list[float], steps: int
) -> Iterator[tuple[float, float]]:
    """Yield (t, L) at all `times` but the first, with this many implicit Euler `steps` between.

    A product takes one factor from before the step and one from after it. That makes the step
    linear, stable at any rates, and exact for dL/dt = −αL². It needs only the four basic
    operations, so it rounds alike on every platform.
    """
    x = y = d = 1.0
    for before, t in pairwise(times):
        hc, he, hi = (rate * (t - before) / steps for rate in (c, e, i))
        for _ in range(steps):
            # After the step, d = kept + paired·y. That leaves two linear equations for x and y.
            damping = 1 + hc * (1 + x) + he + hi
            kept, paired = (d / damping, hc * x / damping) if model == "cvm" else (0.0, x)
            x_loss, y_loss = 1 + hc * x, 1 + hi + he * paired
            x_rest, y_rest = x - hi * kept, y - he * kept
            determinant = x_loss * y_loss + he * (1 + (he + hi) * paired)
            x = (x_rest * y_loss + y_rest * hi * (1 - paired)) / determinant
            y = (y_rest * (x_loss + he) + x_rest * he) / determinant
            d = kept + paired * y
        yield t, x + y


def _value_at_zero(points: dict[float, float]) -> float:
    """Extrapolate the `points`, which map x to y, by Lagrange's polynomial (Richardson)."""
    return math.fsum(
        value * math.prod(other / (other - place) for other in points if other != place)
        for place, value in points.items()
    )
