"""The columns that a cell's draws have in common."""

import math

import numpy as np

from concealed_voter.simulation.estimates import average, mean_and_error
from concealed_voter.simulation.pooling import ESTIMATES, pool
from concealed_voter.tables.columns import Columns

_POOLED = (*ESTIMATES, "spread", "m", "theory_p_red", "theory_mean", "theory_sd")


def with_pooled_columns(draws: list[Columns], drawn: str) -> list[Columns]:
    """`draws` holds a summary's row for each, and `drawn` says what is random in them."""
    pooled = _pool(draws, drawn) if len(draws) > 1 else {}
    shared = {"realisations": len(draws), "drawn": drawn}
    shared |= {f"pooled_{name}": pooled.get(name) for name in _POOLED}
    return [row | {"realisation": number} | shared for number, row in enumerate(draws, 1)]


def _pool(draws: list[Columns], drawn: str) -> dict[str, float]:
    m, p_red, mean, sd = (
        np.array([row[name] for row in draws], np.float64) for name in _POOLED[-4:]
    )
    between = len(draws) * mean_and_error(mean)[1] ** 2
    return pool(draws, differ=bool(drawn)) | {
        "m": average(m),
        "theory_p_red": average(p_red),
        "theory_mean": average(mean),
        "theory_sd": math.sqrt(average(np.square(sd)) + between),
    }
