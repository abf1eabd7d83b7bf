"""Before any job starts: refuse a study that is past the limits, and say what the run will cost."""

from collections.abc import Iterator
from pathlib import Path

from concealed_voter.formulas import predicted_events
from concealed_voter.model import Cell
from concealed_voter.pipeline.plan import Plan
from concealed_voter.solver.limits import predicted_seconds
from concealed_voter.study import cost
from concealed_voter.study.cells import Study
from concealed_voter.study.limits import check_batches, check_events


def check_limits(plan: Plan) -> None:
    events, batches = 0.0, 0
    for study in plan.studies.values():
        events += study.runs * sum(map(predicted_events, study.cells))
        check_events(study.place, events)
        batches += sum(-(-study.runs // plan.simulations.size(cell)) for cell in study.cells)
        check_batches(study.place, batches)
    if plan.config["paper"]:
        places = {key: plan.config.place(key) for key in plan.paper.trajectories}
        places["transients"] = plan.config["supplement"].place("transients")
        for key, place in places.items():
            # These are single jobs in Python, so their events weigh far more than the kernel's.
            check_events(f"{place} (as a single job in Python)", plan.reference_seconds(key) * 1e12)


def forecast(plan: Plan) -> Iterator[str]:
    if plan.config["paper"]:
        yield _cost_line("The paper", list(plan.paper.studies.values()), plan)
    if plan.own:
        yield _cost_line("Your studies", plan.own, plan)
    for study in plan.own:
        if study.skipped:
            yield f"Study {study.name!r}: skipped {counted(study.skipped, 'impossible start')}."
        if study.repeated:
            yield f"Study {study.name!r}: merged {counted(study.repeated, 'repeated cell')}."
    if refused := plan.solutions.refused:
        reason = next(iter(refused.values())).split(";")[0]
        yield f"No exact columns for {counted(len(refused), 'cell')}: {reason}."


def _cost_line(who: str, studies: list[Study], plan: Plan) -> str:
    runs: dict[Cell, int] = {}
    for study in studies:
        runs |= {cell: max(study.runs, runs.get(cell, 0)) for cell in study.cells}
    solved = [cell for study in studies if study.exact for cell in study.cells]
    if studies is not plan.own:
        solved += plan.paper.finite_size

    batches = [
        cost.batch_seconds(cell, stop - first)
        for cell in runs
        for first, stop in plan.simulations.unfinished(cell, runs[cell])
    ]
    files = plan.solutions.files(solved)
    sweeps = [predicted_seconds(cell) for file, cell in files.items() if not Path(file).exists()]
    size = f"{who}: {counted(len(runs), 'cell')}, {counted(sum(runs.values()), 'run')}."
    if not batches and not sweeps:
        return f"{size} All are simulated."
    return (
        f"{size} To do: {counted(len(batches), 'simulation job')} and "
        f"{counted(len(sweeps), 'exact solve')}, about "
        f"{cost.duration_text(sum(batches) + sum(sweeps))} of CPU time."
    )


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
