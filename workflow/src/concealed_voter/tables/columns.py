"""The columns of a cell: its parameters, its formulas and its exact values."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from concealed_voter.model.agent_table import RATES
from concealed_voter.model.cell import Cell
from concealed_voter.model.network_cell import NetworkCell
from concealed_voter.simulation.estimates import Estimate
from concealed_voter.simulation.estimators import WithError
from concealed_voter.simulation.lockstep.arithmetic import choose_arithmetic
from concealed_voter.simulation.samples import average, fourth_central_moment, sd_error
from concealed_voter.solver.limits import refusal
from concealed_voter.theory import meeting
from concealed_voter.theory.allowance import limits_on_complete_graph
from concealed_voter.theory.formulas import entropy, theory
from concealed_voter.theory.next_order import mean_next_order

Columns = dict[str, Any]

_EXACT = ("p_red", "mean", "sd", "moment3", "moment4", "lost_mass")


def cell_columns(cell: Cell) -> Columns:
    """Return a cell's parameters, with None for what its model does not have."""
    c, e, i = cell.rates
    layered = cell.model != "bvm"
    counts = dict(zip(("external", "internal", "both"), (*cell.start, None, None), strict=False))
    hypocrites = cell.n_external + cell.n_internal - 2 * cell.n_both
    return {
        "cell": cell.name,
        "model": cell.model,
        "agents": cell.agents,
        "c": c,
        "e": e if layered else None,
        "i": i if layered else None,
        **{f"n_{key}": n for key, n in counts.items()},
        **{key: None if n is None else n / cell.agents for key, n in counts.items()},
        "hypocrites": hypocrites / cell.agents if cell.model == "cvm" else None,
        "m": float(cell.m),
    }


def moment_columns(cell: Cell, result: Estimate) -> Columns:
    """Return the means of T³ and T⁴, τ over the BVM's formula, and the rates' rounding error."""
    times = result.sample.time
    squares = times * times
    bvm_mean = cell.agents / float(cell.c) * entropy(cell.m)
    return {
        "moment3": average(squares * times),
        "moment4": average(squares * squares),
        "tau": result.mean / bvm_mean if bvm_mean else None,
        "tau_se": result.mean_se / bvm_mean if bvm_mean else None,
        "rate_error": choose_arithmetic(cell).rate_error,
    }


def theory_columns(cell: Cell) -> Columns:
    allowance, caution = limits_on_complete_graph(cell, is_solvable=not refusal(cell))
    ours = {"allowance": allowance, "caution": caution, "mean_next_order": mean_next_order(cell)}
    return {f"theory_{name}": value for name, value in (vars(theory(cell)) | ours).items()}


def exact_columns(exact: Columns | None) -> Columns:
    if exact is None:
        return {f"exact_{name}": None for name in _EXACT}
    values = exact | {"moment3": exact["moments"][2], "moment4": exact["moments"][3]}
    return {f"exact_{name}": values[name] for name in _EXACT}


def z_scores(cell: Cell, simulated: Estimate, exact: Columns | None) -> Columns:
    """Return how far each simulated statistic lies from the exact one, in standard errors.

    The errors come from the exact moments, because those of the sample are themselves noisy.
    """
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


def population_columns(cell: NetworkCell) -> Columns:
    """Return the mean and spread of the rates that the agents have, and the start's shares."""
    columns: Columns = {"model": cell.model, "agents": cell.agents}
    for name in RATES:
        rates = getattr(cell.arrays, name)
        mean = float(rates[0]) if np.ptp(rates) == 0 else average(rates)
        spread = math.sqrt(average(np.square(rates - mean))) / mean if mean else 0.0
        columns |= {name: mean, f"{name}_spread": spread}
    outer, inner = cell.arrays.external, cell.arrays.internal
    who = {"external": outer, "internal": inner, "both": outer & inner, "hypocrites": outer ^ inner}
    columns |= {name: int(is_so.sum()) / cell.agents for name, is_so in who.items()}
    if cell.model == "bvm":
        columns |= dict.fromkeys(("internal", "both", "hypocrites"))
        columns |= dict.fromkeys(key for name in RATES[1:] for key in (name, f"{name}_spread"))
    return columns | {"m": cell.m}


def prediction_columns(cell: NetworkCell, simulate: Callable[[], WithError]) -> Columns:
    """Return the theory on a network, with the closed forms of t_meet beside it."""
    if cell.closed_sets > 1:  # there is no t_meet, and nothing that would follow from it
        values = dict.fromkeys(meeting.Prediction.__annotations__) | {"p_red": cell.m}
    else:
        values = vars(meeting.predict(cell, simulate)).copy()
    is_spectral = values["t_meet_method"] == meeting.SPECTRUM
    values["t_meet_spectrum"] = values["t_meet"] if is_spectral else None
    values["t_meet_many_neighbours"] = meeting.many_neighbours_meeting_time(cell)
    return {f"theory_{name}": value for name, value in values.items()}
