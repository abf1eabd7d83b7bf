"""A cell of either kind in words, for the shell, a notebook and a figure's title."""

import textwrap
from collections.abc import Iterable
from typing import Any

from concealed_voter.support.errors import counted


def describe(cell: Any) -> str:
    names = "c" if cell.model == "bvm" else "cei"
    if hasattr(cell, "arrays"):
        rates = _ranges_of_rates(cell.arrays, f"{names}f" if cell.friends else names)
        outer, inner = cell.arrays.external, cell.arrays.internal
        start = [is_red.sum() for is_red in (outer, inner, outer & inner)[: len(names)]]
    else:
        rates, start = [f"{name} = {getattr(cell, name)}" for name in names], cell.start
    places = zip(start, ("in public", "in private", "in both"), strict=False)
    red = ", ".join(f"{count} {where}" for count, where in places)
    return f"{cell.model.upper()}, N = {cell.agents}, {', '.join(rates)}; red at the start: {red}"


def note_lines(notes: Iterable[str]) -> list[str]:
    layout: dict[str, Any] = {"initial_indent": "  note: ", "subsequent_indent": " " * 8}
    return [textwrap.fill(note, 88, break_on_hyphens=False, **layout) for note in notes]


def _ranges_of_rates(arrays: Any, names: str) -> list[str]:
    """Return texts such as "c = 0.5 to 2". Zealots are counted apart, and left out of these."""
    copies = (arrays.c > 0) | (arrays.f > 0)
    zealots = int((~copies).sum()) if copies.any() else 0
    words = [counted(zealots, "zealot")] if zealots else []
    for name in names:
        rates = getattr(arrays, name)[copies] if zealots else getattr(arrays, name)
        low, high = rates.min(), rates.max()
        words.append(f"{name} = {low:g}" if low == high else f"{name} = {low:.3g} to {high:.3g}")
    return words
