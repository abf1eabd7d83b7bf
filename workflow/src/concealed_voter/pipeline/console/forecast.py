"""Say, before any job starts, what the run is about and what it will cost."""

from collections import Counter
from collections.abc import Iterator

from concealed_voter.pipeline.jobs.steps import STEPS
from concealed_voter.pipeline.planning.plan import Needed, Part, Plan
from concealed_voter.pipeline.record.receipts import Json
from concealed_voter.solver.limits import beyond_the_solver
from concealed_voter.support.errors import counted

_MOST_NOTES = 8
# What the forecast calls the jobs of these steps.
_KINDS = {
    "compile_kernel": "compilation",
    "simulate_batch": "simulation job",
    "solve_exactly": "solver job",
    "draw_figure": "figure",
}


def seconds_of(settings: Json) -> float:
    return STEPS[settings["step"]].seconds + settings["seconds"]


def forecast(plan: Plan, jobs: list[Json]) -> Iterator[str]:
    notes: list[str] = []
    for part, needed in plan.needed.items():
        runs: dict[object, int] = {}
        for study in needed.studies.values():
            runs |= {key: max(count, runs.get(key, 0)) for key, count in study.runs().items()}
        if runs:
            cells = counted(len(runs), "cell")
            yield f"{part.title}: {cells}, {counted(sum(runs.values()), 'run')}."
        notes += _notes(part, needed)
    yield from notes[:_MOST_NOTES]
    if more := notes[_MOST_NOTES:]:
        yield f"{counted(len(more), 'more note')} left out; provenance.json has those on graphs."
    if jobs:
        count = Counter(_KINDS.get(job["step"], "other job") for job in jobs)
        kinds = [counted(count[k], k) for k in (*_KINDS.values(), "other job") if count[k]]
        time = _duration_text(sum(map(seconds_of, jobs)))
        yield f"To do: {', '.join(kinds)}; about {time} of CPU time."


def _notes(part: Part, needed: Needed) -> Iterator[str]:
    for study in needed.studies.values():
        notes = list(study.notes) if part.is_own or study.files else []
        notes += study.warnings() if part.is_own else []
        yield from (f"Study {study.name!r}: {note}." for note in notes)
    if warning := beyond_the_solver(needed.solved):
        yield f"{warning[0].upper()}{warning[1:]}."


def _duration_text(seconds: float) -> str:
    for unit, length in (("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:,.0f} {unit}"
    return f"{max(seconds, 2):.0f} seconds"
