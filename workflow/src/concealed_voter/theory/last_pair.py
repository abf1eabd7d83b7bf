"""The last two lineages on the complete graph: how long they last, and how alike they are.

"The last pair" in docs/next-order.md derives this. All is computed in fractions, because the
results are small differences of times of order N.
"""

from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from concealed_voter.model.cell import Cell
from concealed_voter.theory.descent import descent


class Pair(NamedTuple):
    """One number for each state of a pair."""

    outer: Fraction  # both external
    across: Fraction  # one in each layer, and in the CVM in two agents
    inner: Fraction  # both internal
    stacked: Fraction  # in the two layers of one agent, which only the CVM knows


def lifetime(cell: Cell) -> Fraction:
    """Return G, the mean time for which there are exactly two lineages."""
    return sum(_occupation_times(cell.model, cell.agents, cell.c, cell.e, cell.i), Fraction())


def kappas(cell: Cell) -> tuple[Fraction, Fraction]:
    """Return κ for red and for blue: the mean time for which both have that colour, less G m²."""
    n, times = cell.agents, _occupation_times(cell.model, cell.agents, cell.c, cell.e, cell.i)

    def kappa(external: int, internal: int, both: int, share: Fraction) -> Fraction:
        pairs = n * (n - 1)
        chances = Pair(
            outer=Fraction(external * (external - 1), pairs),
            across=Fraction(external * internal - both, pairs)
            if cell.model == "cvm"
            else Fraction(external * internal, n * n),
            inner=Fraction(internal * (internal - 1), pairs),
            stacked=Fraction(both, n),
        )
        excesses = (g * (chance - share**2) for g, chance in zip(times, chances, strict=True))
        return sum(excesses, Fraction())

    external, internal, both, m = cell.n_external, cell.n_internal, cell.n_both, cell.m
    blue_in_both = n - external - internal + both
    red = kappa(external, internal, both, m)
    return red, kappa(n - external, n - internal, blue_in_both, 1 - m)


@lru_cache(maxsize=4096)
def _occupation_times(model: str, n: int, c: Fraction, e: Fraction, i: Fraction) -> Pair:
    """Return the mean time that the last two lineages spend in each state before they merge.

    The flow into each state equals the flow out of it, and the flows into a merge add up to 1.
    Every other state is linked to `across` alone, so its time is found first, and gives the rest.
    """
    born_outer, born_inner, born_stacked = _chances_at_birth(model, n, c, e, i)
    s, h = e + i, c / n
    if model == "cvm":  # the rates out of `across`
        to_outer, to_inner, to_stacked, to_merge = i, e, h, Fraction()
    else:
        to_outer, to_inner, to_stacked, to_merge = i - i / n, e - e / n, Fraction(), s / n
    # The chances to merge from these two states, before the pair is back in `across`.
    outer_merges, stacked_merges = h / (e + h), s / (s + c - h)
    across = (1 - born_outer * outer_merges - born_stacked * stacked_merges) / (
        to_outer * outer_merges + to_stacked * stacked_merges + to_merge
    )
    return Pair(
        outer=(born_outer + to_outer * across) / (2 * (e + h)),
        across=across,
        inner=(born_inner + to_inner * across) / (2 * i),
        stacked=(born_stacked + to_stacked * across) / (s + c - h),
    )


def _chances_at_birth(model: str, n: int, c: Fraction, e: Fraction, i: Fraction) -> list[Fraction]:
    """Return the chances that the merge which left two lineages left them outer, inner, stacked."""
    d2, alpha, *_ = descent(model, c, e, i)
    p = i / (e + i)  # the chance that the lineage which took no part in the merge is external
    merged = (c * p**2 + i * d2) / alpha  # the same for the lineage that the merge made
    stacked = c * p * d2 / (alpha * n) if model == "cvm" else Fraction()
    return [merged * p * (1 - stacked), (1 - merged) * (1 - p) * (1 - stacked), stacked]
