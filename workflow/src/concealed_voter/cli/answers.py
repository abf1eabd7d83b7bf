"""The commands that answer for one cell. Each reads its flags, asks the library, and prints.

`--help` loads this, so what is slow to import stands inside the functions.
"""

import json
import os
import sys
from argparse import Namespace
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import Any

import concealed_voter as cv
from concealed_voter.cli.flags import request_of
from concealed_voter.library.predictions import prediction_of
from concealed_voter.library.solutions import exact_frame
from concealed_voter.model.cell import Cell
from concealed_voter.model.description import describe
from concealed_voter.study.cells import cell_of, study_of
from concealed_voter.study.options import SEED, SIMULATION, TRAJECTORY
from concealed_voter.study.requests import Request
from concealed_voter.study.times import Times, even_times
from concealed_voter.support.errors import InputError, in_words
from concealed_voter.support.files import atomic_write
from concealed_voter.support.limits import check_row_count
from concealed_voter.support.terminal import progress_bar, say

FIGURES = (".pdf", ".png", ".svg")
PICTURES = (*FIGURES, ".bmp", ".eps", ".gif", ".jpeg", ".jpg", ".ps", ".tif", ".tiff", ".webp")
EXACT = {
    "times": TRAJECTORY["times"]._replace(help="give the opinions at 0,10,100, say, or long-run"),
    "per_agent": TRAJECTORY["per_agent"]._replace(help="each agent's chances of red, on a network"),
    "until": TRAJECTORY["until"]._replace(help="give the opinions from 0 to this time"),
    "points": TRAJECTORY["points"],
    "seed": SEED["seed"]._replace(help="it fixes what is random in a network cell"),
}


def theory(flags: Namespace) -> None:
    request = request_of(flags, SEED)
    cell = _noted_cell(request)
    result = prediction_of(cell, request["seed"])
    values = vars(result) | {"allowance": result.allowance, "caution": result.caution}
    if isinstance(cell, Cell):
        values["mean_next_order"] = result.mean_next_order
    print(json.dumps(values) if flags.json else result)
    if flags.json and result.caution:
        say(f"caution: {result.caution}")


def simulate(flags: Namespace) -> None:
    from concealed_voter.library.runs import simulate_point
    from concealed_voter.populations.build import notes_of
    from concealed_voter.simulation.estimates import report_runs
    from concealed_voter.tables.saved_runs import save_runs

    request = request_of(flags, SIMULATION)
    _check_output(flags.output, PICTURES, "runs are saved as .csv or .npz")
    seed, runs = request["seed"], request["runs"]
    study = study_of("simulate", request, seed=seed, runs=runs)
    [point] = study.points.values()
    cell, draws = point.draws[0].build(), len(point.draws)
    for note in notes_of(cell, draws) if point.network else ():
        say(f"note: {note}")
    values, arrays = simulate_point(study, seed=seed, threads=_threads(request))

    heading, remarks = describe(cell), [f"seed {seed}"]
    if draws > 1:
        heading = f"Average over {draws:,} draws of {runs:,} runs. The first: {heading}"
    if draws > 1 and point.drawn:
        remarks.append(f"errors include the mean's spread of {values['spread']:.3g} between draws")
    print(json.dumps(values) if flags.json else report_runs(heading, values, *remarks))
    if flags.output:
        save_runs(flags.output, point, arrays, seed=seed)


def trajectory(flags: Namespace) -> None:
    from concealed_voter.library.trajectories import path_frame

    request = request_of(flags, TRAJECTORY)
    request["threads"] = _threads(request)
    others = [suffix for suffix in PICTURES if suffix not in FIGURES]
    _check_output(flags.output, others, "a figure is saved as .pdf, .png or .svg")
    cell = _noted_cell(request)
    if request["start"] and isinstance(cell, Cell) and "agents" not in request.given:
        raise InputError("--start: its rows hold shares only, so give their --agents again")
    if request["start"] and (drawn := [x for x in getattr(cell, "drawn", ()) if x != "start"]):
        say(f"note: another --seed than before also draws the {in_words(drawn)} anew")
    is_figure = Path(flags.output or "").suffix.lower() in FIGURES
    if is_figure and request["per_agent"]:
        from concealed_voter.library.drawings import network_figure

        _save(lambda: network_figure(cell, request), flags.output)
        return
    frame = path_frame(cell, request)
    if is_figure:
        from concealed_voter.figures.paths import draw_paths

        title = describe(cell)
        if request.get("start"):  # the cell's own start is not used
            title = title.partition("; red at the start")[0]
        _save(lambda: draw_paths(frame, title=title), flags.output)
    else:
        _write_csv(frame, flags.output)


def exact(flags: Namespace) -> None:
    request = request_of(flags, EXACT)
    if (times := _times(request)) is None:
        _consensus_time(flags, request)
    else:
        _opinions(flags, request, times)


def _consensus_time(flags: Namespace, request: Request) -> None:
    if "network" in request:
        raise InputError(
            "on a network, `exact` gives the opinions at some --times, such as 0,10 or long-run; "
            "for the consensus time, use `simulate`"
        )
    if flags.output is not None:
        raise InputError("--output: would have no effect without --times or --until")
    cell = _noted_cell(request)
    with progress_bar("exact", 1) as advance:
        result = cv.exact(cell, progress=lambda _, levels: advance(1 / levels))
    values = {key: value for key, value in vars(result).items() if key != "moments"}
    print(json.dumps(values) if flags.json else result)


def _times(request: Request) -> Times | None:
    if "until" not in request.given:
        if "points" in request.given:
            raise InputError("--points: would have no effect without --until")
        return request["times"]
    if "times" in request.given:
        raise InputError("--until: would have no effect beside --times")
    check_row_count("--points", 1, request["points"])
    return even_times(0, float(request["until"]), request["points"])


def _opinions(flags: Namespace, request: Request, times: Times) -> None:
    if flags.json:
        raise InputError("--json: the opinions at some times are a table, which is written as CSV")
    figures = () if flags.per_agent else FIGURES
    advice = "the shares are drawn as .pdf, .png or .svg, and single agents are listed as CSV"
    _check_output(flags.output, [each for each in PICTURES if each not in figures], advice)
    cell, shown = _noted_cell(request), 0.0
    with progress_bar("exact", 1) as advance:

        def report(share: float) -> None:
            nonlocal shown
            advance(share - shown)
            shown = share

        frame = exact_frame(cell, times, bool(flags.per_agent), report)
    for note in frame.attrs["notes"]:
        say(f"note: {note}")
    if Path(flags.output or "").suffix.lower() in figures:
        frame.attrs["title"] = describe(cell).partition(";")[0]
        _save(lambda: cv.plot(frame), flags.output)
    else:
        _write_csv(frame, flags.output, float_format="%.10g")


def _save(draw: Callable[[], Any], output: str) -> None:
    from concealed_voter.figures.style import house_style, save

    with house_style():
        save(draw(), [output])


def _write_csv(frame: Any, output: str | None, **options: Any) -> None:
    with nullcontext(sys.stdout) if output is None else atomic_write(output) as file:
        frame.to_csv(file, index=False, lineterminator="\n", **options)


def _threads(request: Request) -> int:
    """Return all cores by default, and never more: further threads would only leave lanes empty."""
    has_affinity = hasattr(os, "sched_getaffinity")
    cores = len(os.sched_getaffinity(0)) if has_affinity else os.cpu_count() or 1
    return min(request["threads"], cores) if "threads" in request.given else cores


def _noted_cell(request: Request) -> Any:
    cell = cell_of(request)
    for note in getattr(cell, "notes", ()):
        say(f"note: {note}")
    return cell


def _check_output(output: str | None, refused: Sequence[str], advice: str) -> None:
    """Refuse, before the work is done, an `output` that is misnamed or cannot be written."""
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
