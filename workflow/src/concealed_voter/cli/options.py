"""The options that several commands share."""

import argparse

from concealed_voter.study.keys import MEANINGS, STUDY


def add_cell(parser: argparse.ArgumentParser, *, json: bool = True) -> None:
    cell = parser.add_argument_group("the cell", "Numbers may be 0.0625, 6.25e-2, 1/16 or 6.25%.")
    for key, meaning in MEANINGS.items():
        default = getattr(STUDY[key], "default", "")
        text = f"{meaning} (default: {default})" if default else meaning.replace("blank", "omit")
        metavar = {"model": "MODEL", "agents": "N"}.get(key, "RATE" if len(key) == 1 else "SHARE")
        cell.add_argument(f"-{key}" if len(key) == 1 else f"--{key}", metavar=metavar, help=text)
    if json:
        parser.add_argument("--json", action="store_true", help="print one JSON object")


def add_simulation(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--runs", default="1000", metavar="N", help="(default: 1000)")
    parser.add_argument("--seed", default="1", metavar="N", help="(default: 1)")
    parser.add_argument(
        "--threads", metavar="N", help="never changes a result (default: all cores)"
    )
    parser.add_argument("--output", metavar="FILE", help="save the runs, as .csv or else as .npz")
