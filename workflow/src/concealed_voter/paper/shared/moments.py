"""What Figures 3, 5 and S1 share: each shows the mean and σ of the consensus time against m."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import cycle
from typing import Any

from concealed_voter.paper.shared.cells import RATE_SETS, paper_study, single, varied
from concealed_voter.paper.shared.deferred import (
    Axes,
    DataFrame,
    Figure,
    Series,
    cm,
    colors,
    key_entry,
    np,
    parts,
    style,
)
from concealed_voter.study.cells import add_cells
from concealed_voter.study.grid import Grid
from concealed_voter.study.requests import Request
from concealed_voter.study.schema import Many, Section
from concealed_voter.study.study import Study
from concealed_voter.theory.formulas import entropy, unit_sd

# The starts of the two RATE_SETS, as (external, internal) in per cent. They stand under the
# weight e/(e + i) that the internal layer has in m. With that weight, each list spans m from 0.05
# to 0.95, and reaches m = 0.2, 0.4, 0.6 and 0.8 twice.
_STARTS = {
    Fraction(4, 5): [
        (5, 5), (30, 5), (80, 5), (20, 20), (90, 15), (20, 45), (80, 30), (50, 50),
        (20, 70), (80, 55), (10, 85), (20, 95), (80, 80), (70, 95), (95, 95),
    ],
    Fraction(2, 3): [
        (5, 5), (20, 5), (50, 5), (10, 25), (80, 5), (10, 55), (90, 15), (50, 50),
        (10, 85), (90, 45), (20, 95), (50, 95), (90, 75), (80, 95), (95, 95),
    ],
}  # fmt: skip

WHY_DOUBTFUL = "the table's theory_caution gives the reason for doubt"
_UNIT_CURVES = {"mean": entropy, "sd": unit_sd}
_LEVEL: dict[str, Any] = {"color": "0.7", "linewidth": 1.2}


def section(doc: str, **start: str) -> Section:
    starts = Many("its starts; blank for 15 that span m from 0.05 to 0.95", varied(**start))
    rate_set = {**single(*"cei"), "starts": starts}
    rate_sets = Many("one symbol and one theory curve for each", rate_set, RATE_SETS)
    return Section(doc, **single(agents="1000"), rate_sets=rate_sets)


def make_study(name: str, key: str, model: str, config: Request) -> Study:
    own = config[key]
    study = paper_study(name, own, config)
    for rate_set in own["rate_sets"]:
        if rate_set["starts"]:
            grids = [Grid(own, rate_set, start, model=model) for start in rate_set["starts"]]
        else:
            grids = [
                Grid(own, rate_set, model=model, **_with_overlaps(model, *start))
                for start in _spread_of_starts(rate_set["e"], rate_set["i"])
            ]
        for grid in grids:
            add_cells(study, grid, runs=config["runs"])
    return study


def _spread_of_starts(e: Fraction, i: Fraction) -> Iterator[tuple[Fraction, Fraction]]:
    """Yield starts (external, internal) that have the default figure's values of m at these rates.

    Each comes from the list in `_STARTS` with the nearest weight. It keeps its m, and the gap
    between its layers as far as both stay between 5 % and 95 %.
    """
    weight = e / (e + i) if i else Fraction(1)  # i = 0 is refused when the cell is made
    nearest = min(_STARTS, key=lambda each: abs(each - weight))
    for external, internal in _STARTS[nearest]:
        gap = external - internal
        m = external - nearest * gap
        shifts = (weight * gap, (weight - 1) * gap)  # of each layer, away from m
        room = [((95 if shift > 0 else 5) - m) / shift for shift in shifts if shift]
        scale = min([Fraction(1), *room])
        yield (m + scale * shifts[0]) / 100, (m + scale * shifts[1]) / 100


def _with_overlaps(model: str, external: Fraction, internal: Fraction) -> dict[str, Any]:
    """Return a start's keys. In the CVM, `both` is the least and the greatest that is possible."""
    start = {"external": external, "internal": internal}
    if model != "cvm":
        return start
    overlaps = [max(Fraction(0), external + internal - 1), min(external, internal)]
    if external == internal == Fraction(1, 2):  # the middle also has independent layers
        overlaps.insert(1, Fraction(1, 4))
    return {**start, "both": overlaps}


def draw(cells: DataFrame) -> Figure:
    """Draw Figure 3 or 5, in which starts with the same m should have the same mean and σ."""
    figure, panels = two_panels(cells, height=3.7)
    colours = cm.ScalarMappable(colors.Normalize(0, 1), style.COLOUR_MAP)
    key = []
    for label, rate_set, marker, dash in rate_sets(cells):
        rate_set = rate_set.sort_values(["external", "internal", "both"])
        label += doubt_in_words(rate_set)
        key.append(key_entry(label, marker=marker, linestyle=dash, markerfacecolor="white", ms=5))
        x = _side_by_side(rate_set.m)
        for name, panel in panels.items():
            draw_theory_curve(panel, rate_set, name, dash)
            # Where the curve is steep, a symbol that was moved must be read against this level.
            panel.hlines(rate_set[f"theory_{name}"], rate_set.m, x, zorder=0, **_LEVEL)
            bars = {"fmt": "none", "color": "black", "elinewidth": 0.5}
            panel.errorbar(x, rate_set[name], rate_set[f"{name}_se"], zorder=2, **bars)
            panel.scatter(
                x,
                rate_set[name],
                s=_diameter(rate_set.internal) ** 2,
                c=colours.to_rgba(rate_set.external.to_numpy()),
                marker=marker,
                edgecolors="black",
                linewidths=0.3,
                zorder=3,
                clip_on=False,
            )
    bar = figure.colorbar(colours, ax=list(panels.values()), pad=0.015, aspect=35)
    bar.set_label(f"initial {style.SYMBOLS['external']}")
    key.append(key_entry("theory at a group's $m$", **_LEVEL))
    title = f"symbols: {cells.runs.iloc[0]} runs ± 1 standard error, "
    title += "side by side where $m$ is equal; curves: theory"
    if doubt_in_words(cells):
        title += f"\n{WHY_DOUBTFUL}"
    figure.legend(handles=key, title=title, loc="outside lower left", ncols=3, handlelength=2.6)
    sizes = [
        key_entry(f"{value:g}", marker="o", markerfacecolor="0.75", ms=_diameter(value), mew=0.3)
        for value in (0, 0.5, 1)
    ]
    title = f"size: initial {style.SYMBOLS['internal']}"
    figure.legend(handles=sizes, title=title, loc="outside lower right", ncols=3, handlelength=0.6)
    return figure


def _side_by_side(m: Series) -> Series:
    """Return places on the axis that spread equal values of m, in their order, about that m."""
    groups = m.groupby(m.round(2))  # rounding a start to whole agents moves m a little
    size = groups.transform("size")
    step = 0.084 / np.maximum(size, 4)
    return m + step * (groups.cumcount() - (size - 1) / 2)


def doubt_in_words(cells: DataFrame) -> str:
    """Return a further line for a key's label if some of the cells have a caution, or else ""."""
    doubtful = parts.is_filled(cells, "theory_caution").sum()
    return f"\ntheory doubtful in {doubtful} of {len(cells)} cells" if doubtful else ""


def rate_sets(cells: DataFrame) -> Iterator[tuple[str, DataFrame, str, str]]:
    groups = cells.groupby(["c", "e", "i"], sort=False)
    for (rates, group), marker, dash in zip(groups, cycle(style.MARKERS), cycle(style.DASHES)):
        yield style.rates_text(*rates), group, marker, dash


def two_panels(cells: DataFrame, *, height: float) -> tuple[Figure, dict[str, Axes]]:
    figure = Figure(figsize=(style.PAGE, height))
    panels = dict(zip(style.MOMENTS, figure.subplots(1, 2), strict=True))
    first = cells.iloc[0]
    for name, panel in panels.items():
        panel.set(xlabel="initial $m$", ylabel=style.MOMENTS[name], xlim=(0, 1))
    style.letter_panels(panels.values(), [f"{first.model.upper()}, $N$ = {first.agents}"] * 2)
    return figure, panels


def draw_theory_curve(panel: Axes, rate_set: DataFrame, name: str, dash: str) -> None:
    """Draw the paper's formula for the statistic `name`, "mean" or "sd", against m."""
    first = rate_set.iloc[0]
    unit = first.theory_tau * first.agents / first.c
    # The points crowd towards the ends, where the curves are steep.
    grid = (1 - np.cos(np.linspace(0, np.pi, 201))) / 2
    values = [unit * _UNIT_CURVES[name](m) for m in grid]
    (curve,) = panel.plot(grid, values, color="black", linestyle=dash, linewidth=0.9, zorder=1)
    curve.sticky_edges.y.append(0)


def _diameter(internal: Any) -> Any:
    return 3.0 + 2.4 * internal
