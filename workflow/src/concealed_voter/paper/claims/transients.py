"""Comparisons for the start of a run, from the table of transients."""

import math
from collections.abc import Iterator

import pandas as pd

from concealed_voter.paper.claims.verdicts import Comparison


def means(table: pd.DataFrame, *quantities: str) -> Iterator[Comparison]:
    """Compare the mean fractions with their predictions, at every fourth time."""
    predicted = table[table.quantity.isin(quantities) & table.theory.notna()]
    for _, curve in predicted.groupby(["cell", "quantity"]):
        for row in curve.iloc[3::4].itertuples():
            # (B.7) holds m fixed, but the mean of m² grows by up to ct/N.
            slack = (1 + row.c * row.time) / row.agents if row.quantity == "both" else 0.0
            yield Comparison(row.mean, row.theory, row.agents, se=row.mean_se, slack=slack)


def variances(table: pd.DataFrame) -> Iterator[Comparison]:
    """Check that N × variance, at the middle time, is the same at the smallest and largest N."""
    fractions = table[table.quantity.isin(["external", "internal", "both"]) & (table.variance > 0)]
    fractions = fractions[fractions.time == table.time.quantile(0.5, interpolation="lower")]
    for _, sizes in fractions.groupby(["model", "start", "quantity"]):
        small, *others = sizes.sort_values("agents").itertuples()
        for large in others[-1:]:
            errors = (row.variance_se / row.variance for row in (small, large))
            se = math.hypot(*errors)
            ratio = large.agents * large.variance / (small.agents * small.variance)
            slack = (1 + small.c * small.time) / small.agents
            # The skewness is that of a narrow lognormal.
            yield Comparison(ratio, 1, small.agents, se=se, skew=3 * se, slack=slack)


def slow_curve(table: pd.DataFrame) -> Iterator[Comparison]:
    """Compare the final fraction red in both layers with the slow curve at each run's own m."""
    last = table[table.time == table.time.max()].set_index(["quantity", "cell"])
    for row in last.loc["off_curve"].itertuples():
        both = last.loc["both", "mean"][row.Index]
        slack = 1 / row.agents + math.exp(-(row.e + row.i) * row.time)
        yield Comparison(both, both - row.mean, row.agents, se=row.mean_se, slack=slack)
