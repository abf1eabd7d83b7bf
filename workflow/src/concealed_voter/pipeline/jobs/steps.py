"""The kinds of job, or *steps*. Each takes its files, and its settings as keyword arguments.

Slow imports stand inside the functions: a job should load only what it uses.
"""

import csv
import io
import json
from collections.abc import Callable, Iterator
from dataclasses import asdict
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

from concealed_voter.model.cell import Cell
from concealed_voter.paper import FIGURES, figure_module
from concealed_voter.pipeline.layout import BARE_HEADER, cells_folder
from concealed_voter.pipeline.record import citation
from concealed_voter.pipeline.record.earlier import retire_others, retire_unrecorded
from concealed_voter.pipeline.record.latex import figures_tex
from concealed_voter.pipeline.record.page import page
from concealed_voter.pipeline.record.receipts import Json, Receipts, versions
from concealed_voter.study.series import open_series
from concealed_voter.study.study import Study
from concealed_voter.support.files import write_text
from concealed_voter.support.sources import text_digest
from concealed_voter.tables.csv_file import read_table, write_table
from concealed_voter.tables.datapackage import datapackage


class Step(NamedTuple):
    """What one kind of job runs, and what its results depend on besides their settings."""

    run: Callable[..., None]
    source: tuple[str, ...]  # an edit to these files or folders makes its results out of date
    packages: tuple[str, ...]  # so does another version of one of these libraries
    seconds: float  # the part of a job's time that does not grow with the study, such as start-up


class Job(NamedTuple):
    """The files of one job. Its inputs are grouped by the names that they have in its command."""

    outputs: list[str]
    inputs: dict[str, list[str]]
    results: str  # the top folder of results


STEPS: dict[str, Step] = {}
# Groups of source files, and then of libraries, that steps depend on.
_BASE = ("support", "model", "theory", "pipeline/jobs/steps.py")
_TABLES = (*_BASE, "simulation", "study", "tables")
_DRAWINGS = ("figures", "paper/shared", *(f"paper/{figure}.py" for figure in FIGURES))
_KERNELS = ("numpy", "numba", "llvmlite")
_NUMBERS = ("numpy", "scipy")
# The provenance has a digest of each stage's source, and takes it from the step named here.
_STAGES = {
    "tables": "summarise_study",
    "claims": "judge_claims",
    "figures": "draw_figure",
    "network_tables": "summarise_study",
    "network_figures": "draw_figure",
    "all": "record_provenance",
}


def step(source: tuple[str, ...], packages: tuple[str, ...], seconds: float) -> Callable[..., Any]:
    def register(function: Callable[..., None]) -> Callable[..., None]:
        STEPS[function.__name__] = Step(function, source, packages, seconds)
        return function

    return register


@step(("pipeline/jobs/kernels.py",), (), 0.3)
def compile_kernel(job: Job, *, kernel: str) -> None:
    """Compile a kernel into the cache, and leave an empty file to say that this is done."""
    from concealed_voter.pipeline.jobs import kernels

    kernels.compile_kernel(kernel)
    write_text(job.outputs[0], "")


@step((*_BASE, "simulation"), _KERNELS, 0.45)
def simulate_batch(job: Job, *, tasks: list[Json]) -> None:
    from concealed_voter.support.records import Record, write_records

    def simulate(task: Json) -> Record:
        series = open_series(task["subject"], cells_folder(job.results))
        batch = {key: task[key] for key in ("seed", "first", "stop")}
        arrays = series.run(**batch)
        return Record(series.name, series.about(**batch) | {"kernel": task["kernel"]}, arrays)

    write_records(job.outputs[0], map(simulate, tasks))


@step((*_BASE, "solver"), _KERNELS, 0.45)
def solve_exactly(job: Job, *, tasks: list[Json]) -> None:
    """Solve the cells of each task exactly. A cell whose solution is in doubt gets None."""
    from concealed_voter.solver.moments import exact_where_trusted
    from concealed_voter.support.records import Record, write_records

    def solve() -> Iterator[Record]:
        for task in tasks:
            cells = [Cell.from_record(cell) for cell in task["cells"]]
            results = exact_where_trusted(cells, lambda why: print(f"notice: {why}"))
            exact = {cell.name: result and asdict(result) for cell, result in results.items()}
            # The stored format calls a solve a sweep.
            yield Record(task["solve"], {"sweep": task["solve"], "exact": exact}, {})

    write_records(job.outputs[0], solve())


@step(_TABLES, ("numpy",), 0.25)
def gather_runs(job: Job, *, needs: list[tuple[Json, int]], seed: int, kernel: str) -> None:
    from concealed_voter.support.records import write_records
    from concealed_voter.tables.raw import gather

    runs = {open_series(subject, cells_folder(job.results)): count for subject, count in needs}
    write_records(job.outputs[0], gather(runs, job.inputs["batches"], seed=seed, kernel=kernel))


@step((*_TABLES, "solver"), _NUMBERS, 0.3)
def summarise_study(job: Job, *, study: Json, seed: int, **_: Any) -> None:
    from concealed_voter.tables.over_time import summarise_times
    from concealed_voter.tables.raw import read_exact, read_raw
    from concealed_voter.tables.summary import summarise

    opened = Study.from_record(study, cells_folder(job.results))
    runs = read_raw(job.inputs["runs"][0], opened.needs(), seed=seed)
    if opened.times:
        rows = summarise_times(opened, runs, seed=seed)
        for note in opened.notes:
            print(f"notice: {note}")
    else:
        rows = summarise(opened, runs, read_exact(job.inputs["exact"]), seed=seed)
    write_table(job.outputs[0], rows)


@step(("pipeline/jobs/steps.py",), (), 0.15)
def join_summaries(job: Job, **_: Any) -> None:
    """Join the studies' tables. A column that only some of them have stays blank in the rest."""
    tables = [io.StringIO(Path(path).read_bytes().decode()) for path in job.inputs["tables"]]
    rows = [row for table in tables for row in csv.DictReader(table)]
    names = list(dict.fromkeys(name for row in rows for name in row)) or BARE_HEADER
    writer = csv.DictWriter(text := io.StringIO(), names, lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    write_text(job.outputs[0], text.getvalue())


# This step simulates, so its source must hold no drawing.
@step((*_TABLES, "paper/shared/trajectories_table.py"), ("numpy",), 0.3)
def trace_trajectory(job: Job, *, cell: Json, **settings: Any) -> None:
    from concealed_voter.paper.shared.trajectories_table import trajectory_table

    write_table(job.outputs[0], trajectory_table(Cell.from_record(cell), **settings))


@step((*_TABLES, "paper/figS4_finite_size.py"), _NUMBERS, 0.3)
def tabulate_finite_size(job: Job, *, cells: list[Json], **_: Any) -> None:
    from concealed_voter.paper.figS4_finite_size import finite_size_table
    from concealed_voter.tables.raw import read_exact

    parsed = [Cell.from_record(cell) for cell in cells]
    write_table(job.outputs[0], finite_size_table(parsed, read_exact(job.inputs["exact"])))


@step((*_TABLES, *(f"paper/{figure}.py" for figure in FIGURES)), _NUMBERS, 0.4)
def tabulate_runs(job: Job, *, figure: str, options: Json) -> None:
    """Make a figure's own table from raw results, by the function `tabulate` of its module."""
    rows = figure_module(figure).tabulate(*job.inputs["runs"], **options)
    write_table(job.outputs[0], rows, header=["model", "m", "time"])


@step((*_TABLES, "paper/claims"), (*_NUMBERS, "pandas"), 1.5)
def judge_claims(job: Job) -> None:
    import pandas as pd

    from concealed_voter.paper.claims.catalogue import Evidence, all_claims
    from concealed_voter.paper.claims.verdicts import claims_page, judge

    summary = pd.concat(map(read_table, job.inputs["studies"]), ignore_index=True)
    others = (read_table(job.inputs[name][0]) for name in Evidence._fields[1:])
    verdicts = judge(all_claims(Evidence(summary, *others)))
    write_table(job.outputs[0], verdicts.to_dict("records"))
    write_text(job.outputs[1], claims_page(verdicts))


@step(
    (*_BASE, "tables", "simulation/estimates.py", "study", *_DRAWINGS),
    (*_NUMBERS, "pandas", "matplotlib"),
    1.4,
)
def draw_figure(job: Job, *, figure: str, options: Json, style: Json) -> None:
    """Draw the figure of this module in `paper/`, or a user's if `figure` is "study"."""
    from concealed_voter.figures.fitting import fit
    from concealed_voter.figures.glyphs import one_note_on_missing_glyphs
    from concealed_voter.figures.sheet import Sheet
    from concealed_voter.figures.style import house_style, save

    tables, width = map(read_table, job.inputs["tables"]), float(Fraction(style.get("width", 0)))
    with house_style(style.get("matplotlib")), one_note_on_missing_glyphs(job.outputs[0]):
        if figure == "study":  # it is laid out for its width from the start
            from concealed_voter.figures.study import draw_study

            drawn = draw_study(*tables, **options, sheet=Sheet(width))
        else:
            drawn = figure_module(figure).draw(*tables, **options)
            drawn = fit(drawn, width) if style else drawn
        save(drawn, job.outputs)


@step(("__init__.py", "pipeline/record", "study/settings.py"), citation.PACKAGES, 0.15)
def write_page(
    job: Job, *, unrecorded: list[str], kept: list[str], paper: bool, **contents: Any
) -> None:
    """Write the page of results, and its figures again as a LaTeX document.

    Every default run has this job, so it also tidies the folders that no `record_provenance` will.
    These are `unrecorded`, and the files in `kept` stay. Both are paths within the results.
    """
    current = [*job.inputs["results"], *job.outputs, *(f"{job.results}/{name}" for name in kept)]
    for folder in unrecorded:
        retire_unrecorded(Path(job.results, folder), current, paper=paper)
    write_text(job.outputs[0], page(Path(job.results), **contents))
    write_text(job.outputs[1], figures_tex(Path(job.results), contents["figures"]))


@step((".",), ("snakemake", *_KERNELS, "scipy", "pandas", "matplotlib", "networkx"), 0.3)
def record_provenance(job: Job, *, figures: list[Any], **settings: Any) -> None:
    """Retire earlier results; write `datapackage.json`, any `figures.tex`, and the record."""
    from concealed_voter.pipeline.record.provenance import provenance

    record, column_key, *latex = job.outputs
    folder, results = Path(record).parent, job.inputs["results"]
    retire_others(folder, results)

    tables = [path for path in map(Path, results) if path.is_relative_to(folder / "tables")]
    package = datapackage(folder / "tables", tables, on_networks=folder != Path(job.results))
    write_text(column_key, json.dumps(package, indent=1) + "\n")
    if latex:
        write_text(latex[0], figures_tex(folder, figures))

    # The record is made from receipts, so these two files need theirs before the job ends.
    receipts, packages = Receipts(job.results), versions(STEPS["record_provenance"].packages)
    receipts.write([column_key, *latex], {"inputs": {}, "with": packages})
    stages = {stage: text_digest(*STEPS[name].source) for stage, name in _STAGES.items()}
    recorded = [*results, column_key, *latex]
    content = provenance(receipts, recorded, stages=stages, packages=packages, **settings)
    write_text(record, json.dumps(content, indent=1) + "\n")
