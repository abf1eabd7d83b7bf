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
    """Return κ for red and for blue: how far the last two lineages' colours are from independent.

    κ for red is the mean time for which both lineages lead back to opinions that started red, less
    the G m² that independent colours would give. G is the mean time for which exactly two lineages
    are left, and m the chance that red wins. For blue, 1 − m takes the place of m.
    """
    n, times = cell.agents, _occupation_times(cell.model, cell.agents, cell.c, cell.e, cell.i)

    def kappa(external: int, internal: int, both: int, share: Fraction) -> Fraction:
        """Return κ for one colour, from its counts at the start and its chance to win, `share`.

        The counts are of the agents who have this colour in public, in private and in both.
        `chances` holds, for each way in which the pair can sit, the chance that both have it.
        """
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

    They are both public (`outer`), both private (`inner`), one in each layer (`across`), or in the
    CVM in the two layers of one agent (`stacked`). `h` is the rate of copying one given agent of
    `n`.

    The flow into each state equals the flow out of it, and the flows into a merge add up to 1.
    Every other state is linked to `across` alone, so its time is found first, and gives the rest.
    """
    start, s, h = _first_state_chances(model, n, c, e, i), e + i, c / n
    if model == "cvm":  # the rates out of `across`
        to_outer, to_inner, to_stacked, to_merge = i, e, h, Fraction()
    else:
        to_outer, to_inner, to_stacked, to_merge = i - i / n, e - e / n, Fraction(), s / n
    # The chances to merge from these two states, before the pair is back in `across`.
    outer_merges, stacked_merges = h / (e + h), s / (s + c - h)
    across = (1 - start.outer * outer_merges - start.stacked * stacked_merges) / (
        to_outer * outer_merges + to_stacked * stacked_merges + to_merge
    )
    return Pair(
        outer=(start.outer + to_outer * across) / (2 * (e + h)),
        across=across,
        inner=(start.inner + to_inner * across) / (2 * i),
        stacked=(start.stacked + to_stacked * across) / (s + c - h),
    )


def _first_state_chances(model: str, n: int, c: Fraction, e: Fraction, i: Fraction) -> Pair:
    """Return the chance of each state, just after the merge that left two lineages.

    The states are those of `Pair`: both public, one in each layer, both private, and both in one
    agent. With few lineages per agent, L, they merge at the rate αL², and d₂L² agents hold two.
    """
    d2, alpha, *_ = descent(model, c, e, i)
    p = i / (e + i)  # the chance that the lineage which took no part in the merge is external
    merged = (c * p**2 + i * d2) / alpha  # the same for the lineage that the merge made
    stacked = c * p * d2 / (alpha * n) if model == "cvm" else Fraction()
    apart = merged * p, merged * (1 - p) + (1 - merged) * p, (1 - merged) * (1 - p)
    outer, across, inner = (chance * (1 - stacked) for chance in apart)
    return Pair(outer, across, inner, stacked)
