"""The command `exact`: a cell's consensus time as text, or its opinions at some times as CSV."""

import json
from argparse import Namespace
from pathlib import Path

import concealed_voter as cv
from concealed_voter.cli.answers import FIGURES, PICTURES, check_output, noted_cell, write_csv
from concealed_voter.cli.flags import request_of
from concealed_voter.library.solutions import exact_frame
from concealed_voter.model.description import describe
from concealed_voter.study.options import SEED, TRAJECTORY
from concealed_voter.study.requests import Request
from concealed_voter.study.times import Times
from concealed_voter.support.errors import InputError
from concealed_voter.support.limits import check_row_count
from concealed_voter.support.terminal import progress_bar, say

EXACT = {
    "times": TRAJECTORY["times"]._replace(help="give the opinions at 0,10,100, say, or long-run"),
    "per_agent": TRAJECTORY["per_agent"]._replace(help="each agent's chances of red, on a network"),
    "until": TRAJECTORY["until"]._replace(help="give the opinions from 0 to this time"),
    "points": TRAJECTORY["points"],
    "seed": SEED["seed"]._replace(help="it fixes what is random in a network cell"),
}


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
    cell = noted_cell(request)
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
    steps = request["points"] - 1
    return [float(request["until"] * step / steps) for step in range(steps + 1)]


def _opinions(flags: Namespace, request: Request, times: Times) -> None:
    if flags.json:
        raise InputError("--json: the opinions at some times are a table, which is written as CSV")
    figures = () if flags.per_agent else FIGURES
    advice = "the shares are drawn as .pdf, .png or .svg, and single agents are listed as CSV"
    check_output(flags.output, [each for each in PICTURES if each not in figures], advice)
    cell, shown = noted_cell(request), 0.0
    with progress_bar("exact", 1) as advance:

        def report(share: float) -> None:
            nonlocal shown
            advance(share - shown)
            shown = share

        frame = exact_frame(cell, times, bool(flags.per_agent), report)
    for note in frame.attrs["notes"]:
        say(f"note: {note}")
    if Path(flags.output or "").suffix.lower() in figures:
        from concealed_voter.figures.style import house_style, save  # slow to import

        frame.attrs["title"] = describe(cell).partition(";")[0]
        with house_style():
            save(cv.plot(frame), [flags.output])
    else:
        write_csv(frame, flags.output, float_format="%.10g")
