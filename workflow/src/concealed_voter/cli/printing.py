"""How the commands show a cell and its statistics."""

import json
from argparse import Namespace
from typing import Any

from concealed_voter.model.cell import Cell
from concealed_voter.support.errors import counted


def describe(cell: Any) -> str:
    """Return one line with the cell's model, size, rates and start.

    `names` has a letter for each rate of the model. The start counts those who are red in public,
    in private and in both, as far as the model has these.
    """
    names = "c" if cell.model == "bvm" else "cei"
    if isinstance(cell, Cell):
        rates, start = [f"{name} = {getattr(cell, name)}" for name in names], cell.start
    else:
        rates = _rates_on_network(cell, f"{names}f" if cell.friends else names)
        layers = (cell.external, cell.internal, cell.external & cell.internal)
        start = tuple(int(is_red.sum()) for is_red in layers[: len(names)])
    places = zip(start, ("in public", "in private", "in both"), strict=False)
    red = ", ".join(f"{count} {where}" for count, where in places)
    return f"{cell.model.upper()}, N = {cell.agents}, {', '.join(rates)}; red at the start: {red}"


def _rates_on_network(cell: Any, names: str) -> list[str]:
    """Return the range of each rate. Zealots, who copy nobody, are counted apart from the rest.

    `names` has a letter for each rate to show, as in "cei". An item reads like "c = 0.5 to 2".
    """
    copies = (cell.c > 0) | (cell.f > 0)
    zealots = int((~copies).sum()) if copies.any() else 0
    words = [counted(zealots, "zealot")] if zealots else []
    for name in names:
        rates = getattr(cell, name)[copies] if zealots else getattr(cell, name)
        low, high = rates.min(), rates.max()
        words.append(f"{name} = {low:g}" if low == high else f"{name} = {low:.3g} to {high:.3g}")
    return words


def show(flags: Namespace, heading: str, values: dict[str, Any], footnote: str) -> None:
    """Print the statistics in `values` between a heading and a footnote, or with --json as JSON.

    The key `NAME_se` holds the standard error of the statistic `NAME`, if it has one.
    """
    from concealed_voter.simulation.estimates import STATISTICS

    if flags.json:
        print(json.dumps(values))
        return
    print(heading)
    for name, statistic in STATISTICS.items():
        if values.get(name) is None:
            continue
        error = values.get(f"{name}_se")
        value = f"{values[name]:.6g} +/- {error:.3g}" if error else f"{values[name]:.10g}"
        print(f"  {statistic.label:<12}{value}")
    print(footnote)
