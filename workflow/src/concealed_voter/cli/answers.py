"""The commands that answer for one cell. Each reads its flags, asks the library, and prints.

`--help` loads this, so what is slow to import stands inside the functions.
"""

import os
import sys
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import concealed_voter as cv
from concealed_voter.cli.flags import flag, request_of
from concealed_voter.cli.printing import describe, show
from concealed_voter.library.predictions import prediction_of
from concealed_voter.model.cell import Cell
from concealed_voter.study.options import CELL, SEED, SIMULATION, TRAJECTORY
from concealed_voter.study.requests import Request, read_request
from concealed_voter.support.errors import InputError
from concealed_voter.support.files import atomic_write
from concealed_voter.support.terminal import progress_bar, say

_FIGURES = (".pdf", ".png", ".svg")
_PICTURES = (*_FIGURES, ".bmp", ".eps", ".gif", ".jpeg", ".jpg", ".ps", ".tif", ".tiff", ".webp")


def theory(flags: Namespace) -> None:
    """Print the prediction, what it rests on, and how far it can be trusted.

    `flags` is the parsed command line. On a network, the prediction rests on t_meet, the mean time
    until two lineages meet. The allowance bounds the error of the predicted mean.
    """
    request = request_of(flags, SEED)
    cell = _cell(request)
    result = prediction_of(cell, request["seed"])
    values = vars(result) | {"allowance": result.allowance, "caution": result.caution}
    if isinstance(cell, Cell):
        values["mean_next_order"] = better = result.mean_next_order
        lines = [f"(leading order in N, with tau = {result.tau:.7g})"]
        if better is not None:
            lines.append(f"To the next order in N, the mean time is {better:.8g}.")
    else:
        how = f"{result.t_meet:.10g}, exact, from the {result.t_meet_method}"
        if result.t_meet_method == "simulation":
            how = f"{result.t_meet:.6g} +/- {result.t_meet_se:.3g}"
            how += f", by simulation with seed {request['seed']}"
        lines = [
            "(P(red) is exact; the times are approximations for large graphs that mix fast)",
            f"They rest on the meeting time t_meet = {how}.",
        ]
    if result.allowance:
        allowance = float(f"{result.allowance:.3g}")
        lines.append(f"The true mean may differ from the predicted one by up to {allowance:g}.")
    show(flags, describe(cell), values, "\n".join(lines))
    if result.caution:
        (say if flags.json else print)(f"caution: {result.caution}")


def exact(flags: Namespace) -> None:
    cell = _cell(read_request(CELL, vars(flags), flag))
    with progress_bar("exact", 1) as advance:
        result = cv.exact(cell, progress=lambda _, levels: advance(1 / levels))
    values = {key: value for key, value in vars(result).items() if key != "moments"}
    show(flags, describe(cell), values, f"(exact; truncated mass {result.lost_mass:.1e})")


def simulate(flags: Namespace) -> None:
    """Print the statistics of one cell, pooled over its draws, and perhaps save its runs.

    `flags` is the parsed command line. A draw is one realisation of the random graph, rates and
    start, and the point is the cell with all its draws. `point.drawn` names what is random in it.
    """
    from concealed_voter.library.runs import simulate_point
    from concealed_voter.populations.build import notes_of
    from concealed_voter.study.cells import study_of
    from concealed_voter.tables.saved_runs import save_runs

    request = request_of(flags, SIMULATION)
    _check_output(flags.output, _PICTURES, "runs are saved as .csv or .npz")
    seed, runs = request["seed"], request["runs"]
    study = study_of("simulate", request, seed=seed, runs=runs)
    [point] = study.points.values()
    cell, draws = point.draws[0].build(), len(point.draws)
    for note in notes_of(cell, draws) if point.network else ():
        say(f"note: {note}")
    values, arrays = simulate_point(study, seed=seed, threads=_threads(request))

    heading, method, each = describe(cell), values.get("method", ""), ""
    if draws > 1:
        heading, each = f"Average over {draws:,} draws. The first: {heading}", " for each draw"
    elif method == "ancestry":
        method += ", so P(red) is exact"
    remarks = [method, f"{runs:,} runs{each}, {values['events']:,} events, seed {seed}"]
    if draws > 1 and point.drawn:
        remarks.append(f"errors include the mean's spread of {values['spread']:.3g} between draws")
    show(flags, heading, values, f"({'; '.join(filter(None, remarks))})")
    if flags.output:
        save_runs(flags.output, point, arrays, seed=seed)


def trajectory(flags: Namespace) -> None:
    """Write the trajectory as CSV, or as a figure if the output is named like one.

    `flags` is the parsed command line. With --per-agent, the figure shows the network at a few
    times. Otherwise it shows the shares of red opinions.
    """
    from concealed_voter.library.trajectories import path_frame

    request = request_of(flags, TRAJECTORY)
    request["threads"] = _threads(request)
    others = [suffix for suffix in _PICTURES if suffix not in _FIGURES]
    _check_output(flags.output, others, "a figure is saved as .pdf, .png or .svg")
    cell = _cell(request)
    is_figure = Path(flags.output or "").suffix.lower() in _FIGURES
    if is_figure and request["per_agent"]:
        from concealed_voter.figures.style import house_style, save
        from concealed_voter.library.drawings import network_figure

        with house_style():
            save(network_figure(cell, request), [flags.output])
        return
    frame = path_frame(cell, request)
    if flags.output is None:
        frame.to_csv(sys.stdout, index=False, lineterminator="\n")
        sys.stdout.flush()
    elif is_figure:
        from concealed_voter.figures.paths import draw_paths
        from concealed_voter.figures.style import house_style, save

        with house_style():
            save(draw_paths(frame, title=describe(cell)), [flags.output])
    else:
        with atomic_write(flags.output) as file:
            frame.to_csv(file, index=False, lineterminator="\n")


def _threads(request: Request) -> int:
    """Return all cores by default, and never more: further threads would only leave lanes empty."""
    has_affinity = hasattr(os, "sched_getaffinity")
    cores = len(os.sched_getaffinity(0)) if has_affinity else os.cpu_count() or 1
    return min(request["threads"], cores) if "threads" in request.given else cores


def _cell(request: Request) -> Any:
    from concealed_voter.study.cells import cell_of

    cell = cell_of(request)
    for note in getattr(cell, "notes", ()):
        say(f"note: {note}")
    return cell


def _check_output(output: str | None, refused: Sequence[str], advice: str) -> None:
    """Refuse an `output` that cannot be written, before the work is done and not after.

    `refused` has the suffixes that would misname its content, and `advice` ends that message.
    """
    if output is None:
        return
    path = Path(output).absolute()
    if path.suffix.lower() in refused:
        raise InputError(f"--output: {output} would not hold what its name says; {advice}")
    if path.exists() and not path.is_file():
        raise InputError(f"--output: {output} is not a regular file")
    folder = next(parent for parent in path.parents if parent.exists())
    if not (folder.is_dir() and os.access(folder, os.W_OK)):
        raise InputError(f"--output: cannot write in {folder}")
