"""The table of a study with `times`: one row for each cell, draw and time."""

import math
from collections.abc import Sequence
from typing import Any

from concealed_voter.model.cell import Cell
from concealed_voter.simulation.estimates import STATISTICS
from concealed_voter.simulation.power_sums import Moments, moments_of
from concealed_voter.study.study import Study
from concealed_voter.study.times import SHARES
from concealed_voter.tables.columns import Columns, cell_columns, population_columns
from concealed_voter.tables.summary import RunsOf


def summarise_times(study: Study, runs_of: RunsOf, *, seed: int) -> list[Columns]:
    """Return the table. `runs_of` gives sums of powers, in the order of the study's `runs()`."""
    cells, moments = {}, {}
    for series, runs in study.runs().items():
        cells[series], sums = _parameters(series.build()), runs_of(series)
        moments[series] = {name: moments_of(sums[name], runs) for name in SHARES if name in sums}

    times = study.times if isinstance(study.times, list) else [math.inf]
    table = []
    for point in study.points.values():
        draws = [moments[series] for series in point.draws]
        pooled = [_pooled_columns(draws, k, differ=bool(point.drawn)) for k in range(len(times))]
        for number, series in enumerate(point.draws, 1):
            head = {"study": study.name, "label": point.label} | cells[series]
            for k, time in enumerate(times):
                row = head | {"seed": seed, "runs": point.runs, "time": time}
                row |= _columns({name: each[k] for name, each in moments[series].items()})
                if point.network:
                    row |= {"network": point.network, "realisation": number}
                    row |= {"realisations": len(draws), "drawn": point.drawn}
                    row |= pooled[k] | dict(point.columns)
                table.append(row | {"settings": point.settings})
    return table


def _parameters(cell: Any) -> Columns:
    if isinstance(cell, Cell):
        return cell_columns(cell)
    return {"cell": cell.name, "network": ""} | population_columns(cell)


def _columns(shares: dict[str, Moments], prefix: str = "") -> Columns:
    """Return the four columns of each share. They are blank where the model lacks that share."""
    return {
        f"{prefix}{name}_{field}": getattr(shares.get(name), field, None)
        for name in SHARES
        for field in Moments._fields
    }


def _pooled_columns(draws: Sequence[dict[str, Any]], k: int, *, differ: bool) -> Columns:
    """Return the moments of one run on a fresh draw at time number `k`: blank for a single draw."""
    shares = {}
    for name in draws[0] if len(draws) > 1 else ():
        each = [draw[name][k] for draw in draws]
        mean, sd = (STATISTICS[key].from_draws(each, differ) for key in ("mean", "sd"))
        shares[name] = Moments(*mean, *sd)  # type: ignore[arg-type]
    return _columns(shares, "pooled_")
