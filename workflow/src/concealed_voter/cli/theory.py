"""`concealed-voter theory`."""

import sys
from argparse import ArgumentParser, Namespace
from typing import Any

import concealed_voter as cv
from concealed_voter.cli.answers import any_cell, progress_bar, show
from concealed_voter.cli.network_options import add_network
from concealed_voter.cli.options import add_cell
from concealed_voter.model.cell import Cell
from concealed_voter.model.transitions import is_consensus
from concealed_voter.solver.limits import refusal
from concealed_voter.support.errors import located
from concealed_voter.support.number import parse_whole

_NOTABLE = 0.05  # a larger correction to the mean gets a caution


def add_options(parser: ArgumentParser) -> None:
    add_cell(parser)
    text = "for a network's random graph, rates and start, and a simulated t_meet (default: 1)"
    parser.add_argument("--seed", default="1", metavar="N", help=text)
    add_network(parser)


def answer(options: Namespace) -> None:
    with located("--seed"):
        seed = parse_whole(options.seed)
    cell, heading = any_cell(options, seed)
    if isinstance(cell, Cell):
        _complete(options, cell, heading)
    else:
        _network(options, cell, heading, seed)


def _complete(options: Namespace, cell: Cell, heading: str) -> None:
    result = cv.theory(cell)
    better = result.mean_next_order
    values = vars(result) | {"mean_next_order": better}
    show(options, heading, values, f"leading order in N, with tau = {result.tau:.7g}")
    if better is not None and not options.json:
        print(f"To the next order in N, the mean time is {better:.8g}.")
    if doubt := _doubt(cell, result.mean, better):
        command = "simulate" if refusal(cell) else "exact"
        caution = f"caution: {doubt}; use `concealed-voter {command}`"
        print(caution, file=sys.stderr if options.json else sys.stdout)


def _doubt(cell: Cell, mean: float, better: float | None) -> str | None:
    if is_consensus(cell.start, cell.agents):
        return None
    if cell.m in (0, 1):
        return "the formulas leave out the time in which the private opinions follow"
    if better is None:
        return "N is too small for the formulas, at these rates and from this start"
    change = better / mean - 1
    if abs(change) > _NOTABLE:
        return f"the next order changes the mean by {100 * change:+.1f} %, so N is not large here"
    return None


def _network(options: Namespace, cell: Any, heading: str, seed: int) -> None:
    from concealed_voter.library.meeting_time import meeting_time
    from concealed_voter.theory.meeting import SIMULATION, predict

    with progress_bar("pair") as bar:
        result = predict(cell, meeting_time(cell, seed, bar.update))
    if result.t_meet_method == SIMULATION:
        how = f"{result.t_meet:.6g} +/- {result.t_meet_se:.3g}, by simulation with seed {seed}"
    else:
        how = f"{result.t_meet:.10g}, exact, from the {result.t_meet_method}"
    footnote = "P(red) is exact; mean and sd are approximations for large graphs that mix fast"
    show(options, heading, vars(result), footnote)
    if not options.json:
        print(f"They rest on the meeting time t_meet = {how}.")
