"""The commands and their options."""

import argparse
import re
from typing import Any

from concealed_voter import __version__
from concealed_voter.cli import answers, launch
from concealed_voter.cli.flags import add_flags
from concealed_voter.study.options import CELL, NETWORK, NETWORK_RUNS, SEED, SIMULATION, TRAJECTORY
from concealed_voter.study.requests import Option

_ON_NETWORKS = (
    "Each of these makes the command follow single agents, on the complete graph unless\n"
    "--network is given. So does a drawn rate, as in -c 'lognormal(mean=1, spread=1/2)'."
)
_FORWARD = (
    "\nSo --method forward is slower than no --method, and a seed gives it other runs;\n"
    "only for the TLVM are the two the same."
)


def run_command(arguments: list[str]) -> int:
    parser = build_parser()
    options, unknown = parser.parse_known_args(arguments)
    options.forwarded = unknown
    if unknown and options.command != "run":
        parser.error(f"unrecognized arguments: {' '.join(unknown)}")
    return options.action(options) or 0


def build_parser() -> argparse.ArgumentParser:
    """Return the parser of all commands. Each sets `action` to the function that carries it out."""
    parser = argparse.ArgumentParser(
        prog="concealed-voter",
        description="Consensus times in the basic, two-layered and concealed voter models.",
        epilog="example:\n  concealed-voter simulate --agents 200 -e 1/4 -i 1/16",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)

    def command(name: str, action: Any, summary: str, example: str) -> argparse.ArgumentParser:
        added = commands.add_parser(
            name,
            help=summary,
            description=f"{summary[0].upper()}{summary[1:]}.",
            epilog=f"example:\n  concealed-voter {name} {example}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        added.set_defaults(action=action)
        # So that -1/4 reaches the number parser, and is not taken for an option.
        added._negative_number_matcher = re.compile(r"-[\d.]")
        return added

    theory = command("theory", answers.theory, "large-N formulas, also on networks", "-e 1 -i 1/2")
    _add_question(theory, SEED, NETWORK)
    summary = "the exact consensus time at finite N, or the exact opinions over time"
    solve = command("exact", answers.exact, summary, "--agents 200 --external 0.9 --times 0,2,20")
    _add_question(solve, answers.EXACT, NETWORK)
    example = "--model tlvm --agents 200 --runs 1e4 --output runs.npz"
    simulate = command("simulate", answers.simulate, "exact stochastic simulation", example)
    threads = SIMULATION["threads"]._replace(default="all")
    _add_question(simulate, SIMULATION | {"threads": threads}, NETWORK | NETWORK_RUNS)
    simulate.add_argument("--output", metavar="FILE", help="save the runs, as .csv or else as .npz")
    for each in (theory, solve, simulate):
        each.add_argument("--json", action="store_true", help="print one JSON object")

    summary = "the opinions over time, in one run or many"
    example = "--agents 200 --external 0.9 --internal 0.3 --output run.png"
    trajectory = command("trajectory", answers.trajectory, summary, example)
    _add_question(trajectory, TRAJECTORY | {"threads": threads}, NETWORK)
    text = "CSV, or a figure if it ends in .pdf, .png or .svg (default: CSV on standard output)"
    trajectory.add_argument("--output", metavar="FILE", help=text)
    solve.add_argument("--output", metavar="FILE", help=f"for the opinions: {text}")

    presets = f"one of {', '.join(launch.presets())}"
    summary = "start a study: write a short config.yaml into a folder"
    init = command("init", launch.init, summary, "my-study --preset size")
    init.add_argument("folder", metavar="DIR")
    init.add_argument("--preset", metavar="NAME", help=f"whose values it holds: {presets}")

    summary = "run the pipeline in a folder; other arguments go to Snakemake"
    run = command("run", launch.run, summary, "my-study --cores 2")
    run.add_argument("folder", metavar="DIR", help="gets a commented config.yaml if it has none")
    run.add_argument("--preset", metavar="NAME", help=f"overrides config.yaml; {presets}")
    text = "show Snakemake's own output in place of the progress bar"
    run.add_argument("--verbose", action="store_true", help=text)

    summary = "print a page of the manual, or list them"
    manual = command("manual", launch.manual, summary, "configuration")
    manual.add_argument("page", metavar="PAGE", nargs="?")

    summary = "compare two folders of results, each a run or a reference"
    verify = command("verify", _verify, summary, "results results/reference")
    verify.add_argument("results", metavar="RESULTS")
    verify.add_argument("reference", metavar="REFERENCE")

    summary = "run one job of the pipeline by hand, as its rule does"
    example = "draw_figure --tables TABLE --settings FILE --output figure.pdf"
    job = command("job", _job, summary, example)
    job.add_argument("step", metavar="STEP", help="as shown by snakemake --printshellcmds")
    text = "its inputs, settings and outputs, each group after its --name"
    job.add_argument("files", metavar="FILES", nargs=argparse.REMAINDER, help=text)
    return parser


def _add_question(
    parser: argparse.ArgumentParser, own: dict[str, Option], on_networks: dict[str, Option]
) -> None:
    numbers = "Numbers may be 0.0625, 6.25e-2, 1/16 or 6.25%."
    add_flags(parser.add_argument_group("the cell", numbers), CELL)
    add_flags(parser, own)
    about = _ON_NETWORKS + _FORWARD if "method" in on_networks else _ON_NETWORKS
    add_flags(parser.add_argument_group("networks", about), on_networks)


def _verify(options: argparse.Namespace) -> int:
    from concealed_voter.pipeline.record.verify import verify

    return verify(options.results, options.reference)


def _job(options: argparse.Namespace) -> None:
    from concealed_voter.pipeline.jobs.run import run_job

    run_job(options.step, options.files)
