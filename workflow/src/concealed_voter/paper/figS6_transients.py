"""Figure S6: the mean state early in a run, beside the equations of the paper's appendices."""

import math
from itertools import product
from typing import Any

from concealed_voter.model.cell import Cell, make_cell
from concealed_voter.model.parameters import PARSERS
from concealed_voter.paper.shared.cells import cells_of, single, study_over_time, varied
from concealed_voter.paper.shared.deferred import DataFrame, Figure, key_entry, np, parts, style
from concealed_voter.study.grid import Grid
from concealed_voter.study.options import parse_positive
from concealed_voter.study.requests import Option, Request
from concealed_voter.study.schema import Many, Section
from concealed_voter.study.study import Study
from concealed_voter.theory import formulas

STUDY = "paper.transients"
_SNAPSHOTS = 16
# Each quantity's marker, and its label with the paper's equation.
_SHOWN = {
    "external": ("o", r"red in public $\rho_R$, (B.1)"),
    "internal": ("s", r"red in private $\rho_r$, (B.2)"),
    "both": ("^", r"red in both $\rho_{Rr}$, (B.7)"),
    "m": ("D", "martingale $m$, (A.1)"),
}
_STARTS = """
  - {external: 0.9, internal: 0.1, both: 0.05}
  - {external: 0.5, internal: 0.5, both: 0}"""

KEYS = {
    "transients": Section(
        "Figure S6: the first moments of TLVM and CVM runs.",
        **varied(agents="[100, 1000]"),
        **single(*"cei"),
        duration=Option("how long to follow each run", parse_positive, "24"),
        starts=Many(
            "equation (B.7) needs a start with equal layers",
            single(external="1/2", internal="1/2", both=""),
            _STARTS,
        ),
    )
}


def make_study(config: Request) -> Study:
    own = config["supplement"]["transients"]
    # The times crowd towards 0, where the state moves fastest.
    times = [float(own["duration"]) * (k / _SNAPSHOTS) ** 2 for k in range(1, _SNAPSHOTS + 1)]
    grids = [Grid(own, start, model=["tlvm", "cvm"]) for start in own["starts"]]
    return study_over_time(STUDY, own, times, grids, config["runs"])


def table_options(config: Request) -> dict[str, Any]:
    """Number the cells by their start, which other models and sizes share."""
    own = config["supplement"]["transients"]
    starts = {
        cell.name: number
        for number, start in enumerate(own["starts"], start=1)
        for cell in cells_of(own, start, model=["tlvm", "cvm"])
    }
    return {"starts": starts}


def tabulate(raw_file: str, *, starts: dict[str, int]) -> list[dict[str, Any]]:
    """Return a row for each cell, time and quantity: its mean and variance, and the prediction.

    The quantity "off_curve" is the fraction red in both layers, minus its value on the slow curve.
    """
    from concealed_voter.simulation.power_sums import central_moments  # these are slow to import
    from concealed_voter.support.records import read_records
    from concealed_voter.tables.columns import cell_columns

    rows = []
    for _, about, sums in read_records(raw_file):
        cell, runs = Cell.from_record(about["cell"]), about["stop"]
        quantities = [q for q in ("m", "external", "internal", "both", "off_curve") if q in sums]
        moments = {quantity: central_moments(sums[quantity], runs) for quantity in quantities}
        for (index, time), quantity in product(enumerate(about["times"]), quantities):
            mean, variance, fourth = moments[quantity][index]
            # How much the runs' squared deviations from the mean scatter about the variance.
            scatter = max(fourth - variance**2 * (runs - 2) / runs, 0)
            row = {"start": starts[cell.name], "runs": runs, "time": time, "quantity": quantity}
            row |= {"mean": mean, "mean_se": math.sqrt(variance / runs)}
            row |= {"variance": variance, "variance_se": math.sqrt(scatter / runs)}
            rows.append(cell_columns(cell) | row | {"theory": _theory(cell, quantity, time)})
    return rows


def _theory(cell: Cell, quantity: str, time: float) -> float | None:
    """Return the paper's prediction for the mean of `quantity`, or None if it makes none."""
    if quantity == "off_curve" or (quantity == "both" and cell.n_external != cell.n_internal):
        return None
    return formulas.TRANSIENTS[quantity](cell, time)


def draw(table: DataFrame) -> Figure:
    """Draw the mean fractions over time, with a panel for each model and start at the largest N."""
    largest = table[(table.agents == table.agents.max()) & table.theory.notna()]
    # With equal layers only the overlap moves, and the TLVM has none.
    moving = largest[(largest.external != largest.internal) | (largest.quantity == "both")]
    cells = [cell for _, cell in moving.groupby("cell", sort=False)]
    rows = math.ceil(len(cells) / 3)
    figure = Figure(figsize=(style.PAGE, 0.75 + 2.15 * rows))
    panels = [figure.add_subplot(rows, min(len(cells), 3), n + 1) for n in range(len(cells))]
    titles = []
    for panel, cell in zip(panels, cells, strict=True):
        first = cell.iloc[0]
        start = make_cell(**first[list(PARSERS)].dropna().to_dict())
        for quantity, curve in cell.groupby("quantity", sort=False):
            colour, marker = parts.SHARES[quantity].colour, _SHOWN[quantity][0]
            times = np.linspace(0, curve.time.max(), 200)
            theory = [formulas.TRANSIENTS[quantity](start, time) for time in times]
            panel.plot(times, theory, color=colour, linewidth=0.8)
            look = {"fmt": marker, "color": colour, "mfc": "none", "ms": 3.2, "elinewidth": 0.6}
            panel.errorbar(curve.time, curve["mean"], curve.mean_se, **look)
        panel.set(xlabel="time $t$", ylabel="mean fraction red", ylim=(0, None))
        counts = first[["external", "internal", "both"]].dropna()
        titles.append(f"{first.model.upper()} from ({', '.join(f'{x:g}' for x in counts)})")
    style.letter_panels(panels, titles)
    key = []
    for name, (marker, label) in _SHOWN.items():
        look = {"color": parts.SHARES[name].colour, "marker": marker, "mfc": "none"}
        key.append(key_entry(label, linestyle="-", **look))
    first = largest.iloc[0]
    title = (
        f"$N$ = {first.agents}, {style.rates_text(first.c, first.e, first.i)}; symbols: means of "
        f"{first.runs} runs ± 1 standard error; lines: the paper's equations"
    )
    figure.legend(handles=key, title=title, loc="outside lower center", ncols=4)
    return figure
