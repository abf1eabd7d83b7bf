"""`concealed-voter theory`."""

from argparse import ArgumentParser, Namespace

import concealed_voter as cv
from concealed_voter.cli.answers import describe, given_parameters, show
from concealed_voter.cli.options import add_cell


def add_options(parser: ArgumentParser) -> None:
    add_cell(parser)


def answer(options: Namespace) -> None:
    cell = cv.make_cell(**given_parameters(options))
    result = cv.theory(cell)
    show(options, describe(cell), vars(result), f"leading order in N, with tau = {result.tau:.7g}")
