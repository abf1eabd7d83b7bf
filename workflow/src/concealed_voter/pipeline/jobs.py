"""The jobs that the rules run. Each takes its output files, and its spec's arguments.

Imports stand inside the functions: a job should load only what it uses.
"""

import json
from collections.abc import Callable, Iterator
from dataclasses import asdict
from importlib import import_module
from pathlib import Path
from typing import Any

from concealed_voter.errors import InputError
from concealed_voter.files import write_text
from concealed_voter.model import Cell
from concealed_voter.sources import stage_digest

Json = dict[str, Any]
JOBS: dict[str, Callable[..., None]] = {}


def run_job(spec: str, outputs: list[str]) -> None:
    """Run the job that `spec`, JSON text or a file of it, describes."""
    import_module("concealed_voter.networks.pipeline.jobs")  # adds its own to JOBS
    try:
        parsed = json.loads(spec if spec.startswith("{") else Path(spec).read_bytes())
        function, arguments = JOBS[parsed["job"]], parsed["arguments"]
    except (OSError, ValueError, LookupError, TypeError):
        raise InputError(f"{spec}: this is not the spec of a job") from None
    if parsed["source"] != stage_digest(parsed["stage"]):
        raise InputError(f"{outputs[0]}: the source has changed since this job was planned")
    function(*outputs, **arguments)


def job(function: Callable[..., None]) -> Callable[..., None]:
    JOBS[function.__name__] = function
    return function


@job
def simulate_batch(output: str, *, cell: Json, seed: int, first: int, stop: int) -> None:
    from concealed_voter.simulation import ensemble
    from concealed_voter.store import Record, about_runs, write_records

    parsed = Cell.from_record(cell)
    runs = ensemble.simulate_batch(parsed, seed=seed, first=first, stop=stop)
    about = about_runs(parsed, seed, first, stop) | {"kernel": stage_digest("simulation")}
    write_records(output, [Record(parsed.name, about, vars(runs))])


@job
def solve_exactly(output: str, *, cells: list[Json]) -> None:
    from concealed_voter.solver.moments import UntrustedResultError, exact_many
    from concealed_voter.store import Record, write_records

    def solve(group: list[Cell]) -> Iterator[Json | None]:
        try:
            yield from map(asdict, exact_many(group))
        except UntrustedResultError as error:
            if len(group) == 1:
                print(f"notice: no exact columns for {error}")
                yield None
            else:  # the other starts may be sound
                yield from solve(group[: len(group) // 2])
                yield from solve(group[len(group) // 2 :])

    group = [Cell.from_record(cell) for cell in cells]
    about = {
        "sweep": Path(output).stem,
        "exact": {cell.name: result for cell, result in zip(group, solve(group), strict=True)},
    }
    write_records(output, [Record("exact", about, {})])


@job
def gather_runs(output: str, *, cells: list[Json], seed: int, runs: int, kernel: str) -> None:
    from concealed_voter.store import write_records
    from concealed_voter.tables.raw import gather

    gathered = (
        gather(Cell.from_record(each["cell"]), each["folder"], each["spans"], seed, runs, kernel)
        for each in cells
    )
    write_records(output, gathered)


@job
def summarise_study(
    output: str, *, raw: str, exact: list[str], cells: list[Json], **study: Any
) -> None:
    from concealed_voter.tables.csv_file import write_table
    from concealed_voter.tables.raw import read_exact
    from concealed_voter.tables.summary import summarise

    parsed = [Cell.from_record(cell) for cell in cells]
    write_table(output, summarise(raw, read_exact(exact), parsed, **study))


@job
def join_summaries(output: str, *, parts: list[str]) -> None:
    texts = [Path(part).read_bytes().decode() for part in parts]
    write_text(output, texts[0] + "".join(text.partition("\n")[2] for text in texts[1:]))


@job
def trace_trajectory(output: str, *, cell: Json, seed: int, every: int) -> None:
    from concealed_voter.tables.csv_file import write_table
    from concealed_voter.tables.paths import trajectory_table

    write_table(output, trajectory_table(Cell.from_record(cell), seed=seed, every=every))


@job
def trace_transients(output: str, *, cells: list[tuple[int, Json]], **settings: Any) -> None:
    from concealed_voter.tables.csv_file import write_table
    from concealed_voter.tables.paths import transient_table

    parsed = [(start, Cell.from_record(cell)) for start, cell in cells]
    write_table(output, transient_table(parsed, **settings))


@job
def tabulate_finite_size(output: str, *, exact: list[str], cells: list[Json]) -> None:
    from concealed_voter.tables.csv_file import write_table
    from concealed_voter.tables.raw import read_exact
    from concealed_voter.tables.summary import finite_size_table

    parsed = [Cell.from_record(cell) for cell in cells]
    write_table(output, finite_size_table(parsed, read_exact(exact)))


@job
def tabulate_distributions(output: str, *, raw: list[str], near: list[float]) -> None:
    from concealed_voter.store import load_runs
    from concealed_voter.tables.csv_file import write_table
    from concealed_voter.tables.distributions import distribution_table

    write_table(output, distribution_table(map(load_runs, raw), near))


@job
def judge_claims(table: str, page: str, *, studies: list[str], **others: str) -> None:
    import pandas as pd

    from concealed_voter.claims.catalogue import Evidence, all_claims
    from concealed_voter.claims.page import claims_page
    from concealed_voter.claims.verdicts import judge
    from concealed_voter.tables.csv_file import read_table, write_table

    summary = pd.concat(map(read_table, studies), ignore_index=True)
    evidence = Evidence(summary, **{name: read_table(path) for name, path in others.items()})
    verdicts = judge(all_claims(evidence))
    write_table(table, verdicts)
    write_text(page, claims_page(verdicts))


@job
def draw_figure(*outputs: str, figure: str, tables: list[str], settings: Json) -> None:
    from concealed_voter.figures.catalogue import DRAW
    from concealed_voter.figures.style import house_style, save
    from concealed_voter.tables.csv_file import read_table

    with house_style():
        save(DRAW[figure](*map(read_table, tables), **settings), outputs)


@job
def record_provenance(output: str, *, results: list[str], config: Json) -> None:
    from concealed_voter.pipeline.provenance import provenance, retire_others

    retire_others(Path(output).parent, results)
    write_text(output, json.dumps(provenance(config, results), indent=1) + "\n")
