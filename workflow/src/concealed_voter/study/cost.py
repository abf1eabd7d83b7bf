"""Rough costs on one core, for batch sizes, cluster resources and the estimate before a run."""

from functools import cache

from concealed_voter.formulas import predicted_events
from concealed_voter.model import Cell
from concealed_voter.simulation.arithmetic import choose_arithmetic

START_UP_SECONDS = 0.5
# The kernel's lanes are all paid for, so fewer runs than this save no time.
SMALLEST_BATCH = 16
LARGEST_BATCH = 1_000_000
BYTES_PER_RUN = 17
# The reference simulator in plain Python, and with NumPy across runs.
SECONDS_PER_PLAIN_EVENT = 4e-6
SECONDS_PER_SNAPSHOT_EVENT = 2e-7


@cache
def seconds_per_run(cell: Cell) -> float:
    arithmetic = choose_arithmetic(cell)
    per_event = 15e-9 if arithmetic.stiff else 1e-9 if arithmetic.bits == 32 else 3e-9
    if cell.model == "cvm" and not arithmetic.stiff:  # fast exchange makes for null steps
        per_event *= 1 + 3 * float((cell.e + cell.i) / cell.c) / cell.agents
    return 3e-6 + per_event * predicted_events(cell)


def batch_seconds(cell: Cell, runs: int) -> float:
    # Lanes stand idle while the last runs finish.
    return START_UP_SECONDS + (runs + 2 * SMALLEST_BATCH) * seconds_per_run(cell)


def batch_size(seconds: float, per_run: float, *, smallest: int) -> int:
    """Runs per batch, to one significant digit."""
    runs = float(f"{seconds / per_run:.0e}")
    return int(min(max(runs, smallest), LARGEST_BATCH))


def transient_events(cell: Cell, runs: int, duration: float) -> float:
    # NumPy's overhead per step is that of some hundreds of runs.
    return (runs + 300) * duration * cell.agents * sum(cell.rates) / 2


def duration_text(seconds: float) -> str:
    for unit, length in (("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:,.0f} {unit}"
    return f"{max(seconds, 2):.0f} seconds"
