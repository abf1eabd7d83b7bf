"""One tidy row per cell: simulation, formula and exact value side by side."""

import math
from typing import Any

import pandas as pd

from concealed_voter.estimates import (
    Estimate,
    Runs,
    average,
    estimate,
    fourth_central_moment,
    sd_error,
)
from concealed_voter.formulas import entropy, finite_size_allowance, theory
from concealed_voter.model import Cell
from concealed_voter.simulation.arithmetic import choose_arithmetic
from concealed_voter.store import about_runs, read_expected

Row = dict[str, Any]
Solved = dict[str, Row | None]

_EXACT = ("p_red", "mean", "sd", "moment3", "moment4", "lost_mass")


def summarise(
    raw: str,
    solved: Solved,
    cells: list[Cell],
    *,
    study: str,
    labels: list[str],
    seed: int,
    runs: int,
) -> pd.DataFrame:
    records = read_expected(raw, [about_runs(cell, seed, 0, runs) for cell in cells])
    rows = []
    for cell, label, record in zip(cells, labels, records, strict=True):
        simulated, exact = estimate(Runs(**record.arrays)), solved.get(cell.name)
        rows.append(
            {"study": study, "label": label, **cell_columns(cell), "seed": str(seed)}
            | _simulation_columns(cell, simulated)
            | _theory_columns(cell)
            | _exact_columns(exact)
            | _z_scores(cell, simulated, exact)
        )
    return pd.DataFrame(rows)


def finite_size_table(cells: list[Cell], solved: Solved) -> pd.DataFrame:
    return pd.DataFrame(
        cell_columns(cell) | _theory_columns(cell) | _exact_columns(solved.get(cell.name))
        for cell in cells
    )


def cell_columns(cell: Cell) -> Row:
    """A cell's parameters, with None for what its model does not have."""
    c, e, i = cell.rates
    layered = cell.model != "bvm"
    counts = dict(zip(("external", "internal", "both"), (*cell.start, None, None), strict=False))
    return {
        "cell": cell.name,
        "model": cell.model,
        "agents": cell.agents,
        "c": c,
        "e": e if layered else None,
        "i": i if layered else None,
        # As text, or pandas would turn a column with gaps into floats.
        **{f"n_{key}": None if n is None else str(n) for key, n in counts.items()},
        **{key: None if n is None else n / cell.agents for key, n in counts.items()},
        "m": float(cell.m),
    }


def _simulation_columns(cell: Cell, result: Estimate) -> Row:
    names = ("runs", "events", "p_red", "p_red_se", "mean", "mean_se", "sd", "sd_se")
    times = result.sample.time
    squares = times * times
    bvm_mean = cell.agents / float(cell.c) * entropy(cell.m)
    return {name: getattr(result, name) for name in names} | {
        "moment3": average(squares * times),
        "moment4": average(squares * squares),
        "tau": result.mean / bvm_mean if bvm_mean else None,
        "tau_se": result.mean_se / bvm_mean if bvm_mean else None,
        "rate_error": choose_arithmetic(cell).rate_error,
    }


def _theory_columns(cell: Cell) -> Row:
    values = vars(theory(cell)) | {"allowance": finite_size_allowance(cell)}
    return {f"theory_{name}": value for name, value in values.items()}


def _exact_columns(exact: Row | None) -> Row:
    if exact is None:
        return {f"exact_{name}": None for name in _EXACT}
    values = exact | {"moment3": exact["moments"][2], "moment4": exact["moments"][3]}
    return {f"exact_{name}": values[name] for name in _EXACT}


def _z_scores(cell: Cell, simulated: Estimate, exact: Row | None) -> Row:
    """Deviations in units of the exact standard error, which is steadier than the sample's."""
    if exact is None:
        return dict.fromkeys(("z_p_red", "z_mean", "z_sd"))
    runs, sd = simulated.runs, exact["sd"]
    errors = {
        "p_red": math.sqrt(cell.m * (1 - cell.m) / runs),
        "mean": sd / math.sqrt(runs),
        "sd": sd_error(sd * sd, fourth_central_moment(*exact["moments"]), runs),
    }
    return {
        f"z_{name}": (getattr(simulated, name) - exact[name]) / error if error else None
        for name, error in errors.items()
    }
