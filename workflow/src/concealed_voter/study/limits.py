"""Limits on the size of a study: far above real use, and there to catch a slip of the finger."""

from collections.abc import Callable

from concealed_voter.support.limits import Limit

CELLS = Limit("CONCEALED_VOTER_MAX_CELLS", 50_000)
RUNS = Limit("CONCEALED_VOTER_MAX_RUNS", 10**8)
EVENTS = Limit("CONCEALED_VOTER_MAX_EVENTS", 10**16)
BATCHES = Limit("CONCEALED_VOTER_MAX_BATCHES", 200_000)


def check_batches(place: object, batches: int) -> None:
    if batches > BATCHES.value:
        cause = f"more than {BATCHES.value:,} batches; make batch_seconds or batch_runs larger"
        raise BATCHES.exceeded(place, cause)


def check_events(place: object, events: float) -> None:
    if events > EVENTS.value:
        cause = f"this would take about {events:.1e} events, and the limit is {EVENTS.value:.0e}"
        raise EVENTS.exceeded(place, cause)


def check_cell_count(place: Callable[[], str], count: int) -> None:
    if count > CELLS.value:
        raise CELLS.exceeded(place(), f"{count:,} cells are more than {CELLS.value:,}")
