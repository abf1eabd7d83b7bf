"""Limits far above real use, which catch a slip of the finger.

Each `Limit` has an environment variable by which the user can raise it.
"""

import os
from collections.abc import Callable
from dataclasses import dataclass

from concealed_voter.support.errors import InputError, counted, located
from concealed_voter.support.number import parse_whole


@dataclass(frozen=True)
class Limit:
    variable: str
    default: int

    @property
    def value(self) -> int:
        with located(f"environment variable {self.variable}"):
            return parse_whole(os.environ.get(self.variable) or self.default, minimum=1)

    def exceeded(self, place: object, cause: str) -> InputError:
        advice = f"to raise the limit, set the environment variable {self.variable}"
        return InputError(f"{place}: {cause}; {advice}".removeprefix(": "))


CELLS = Limit("CONCEALED_VOTER_MAX_CELLS", 50_000)
RUNS = Limit("CONCEALED_VOTER_MAX_RUNS", 10**8)
EVENTS = Limit("CONCEALED_VOTER_MAX_EVENTS", 10**16)
BATCHES = Limit("CONCEALED_VOTER_MAX_BATCHES", 200_000)
AGENTS = Limit("CONCEALED_VOTER_MAX_AGENTS", 10**7)  # of a recipe, and its edges
AGENT_ROWS = Limit("CONCEALED_VOTER_MAX_AGENT_ROWS", 10**7)  # of a trajectory, agent by agent
EXACT_SECONDS = Limit("CONCEALED_VOTER_MAX_EXACT_SECONDS", 100)  # predicted, for `exact` at times
MOST_MAPS = 24  # in one figure

MEGABYTE = 10**6
YAML_MB = Limit("CONCEALED_VOTER_MAX_FILE_MB", 10)
TABLE_MB = Limit("CONCEALED_VOTER_MAX_FILE_MB", 50)
GRAPH_MB = Limit("CONCEALED_VOTER_MAX_FILE_MB", 200)
YAML_DEPTH = Limit("CONCEALED_VOTER_MAX_YAML_DEPTH", 50)
YAML_NODES = Limit("CONCEALED_VOTER_MAX_YAML_NODES", 500_000)


def check_batches(place: object, batches: int) -> None:
    if batches > BATCHES.value:
        cause = f"more than {BATCHES.value:,} batches; make batch_seconds or batch_runs larger"
        raise BATCHES.exceeded(place, cause)


def check_events(place: object, events: float) -> None:
    if events > EVENTS.value:
        cause = f"this would take about {events:.1e} events, and the limit is {EVENTS.value:.0e}"
        raise EVENTS.exceeded(place, cause)


def check_cell_count(count: int, place: Callable[[], str] = str) -> None:
    """Refuse too many cells. `place` is a function, because finding a line in a config is slow."""
    if count > CELLS.value:
        raise CELLS.exceeded(place(), f"{count:,} cells are more than {CELLS.value:,}")


def check_row_count(place: object, cells: int, times: int) -> None:
    """A study with `times` has a row for each cell and time, up to 20 times the limit of cells."""
    if (rows := cells * times) > (most := 20 * CELLS.value):
        cause = f"{counted(cells, 'cell')} at {times:,} times would make {rows:,} rows"
        raise CELLS.exceeded(place, f"{cause}, more than {most:,}")


def check_maps(count: int) -> None:
    if count > MOST_MAPS:
        raise InputError(
            f"the cells differ in more than these two columns, which would take at least {count} "
            f"heat maps; choose cells and statistics for at most {MOST_MAPS}"
        )


def too_large(name: object, max_bytes: int, *, unpacked: bool = False) -> InputError:
    verb = "unpacks to more" if unpacked else "is larger"
    return TABLE_MB.exceeded(name, f"the file {verb} than {max_bytes / MEGABYTE:g} MB")
