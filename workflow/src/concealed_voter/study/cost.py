"""Rough costs on one core. They size and pack jobs and feed the forecast, but enter no result."""

from typing import NamedTuple

from concealed_voter.model.cell import Cell
from concealed_voter.simulation.lockstep.arithmetic import choose_arithmetic
from concealed_voter.theory.formulas import tau

LARGEST_BATCH = 1_000_000
BYTES_PER_RUN = 100
SECONDS_PER_PLAIN_EVENT = 4e-6  # of the direct method in plain Python


class Cost(NamedTuple):
    """What one run of a series takes."""

    events: float = 0.0
    seconds: float = 0.0
    working_bytes: int = 0  # whatever the number of runs
    lanes: int = 1  # this many runs are paid for at once, so a smaller batch saves no time
    kernel: str = ""  # what has to be compiled for it

    def batch_seconds(self, runs: int) -> float:
        # Lanes stand idle while the last runs finish.
        return 2e-3 + (runs + 2 * (self.lanes - 1)) * self.seconds

    def batch_bytes(self, runs: int) -> int:
        return self.working_bytes + runs * BYTES_PER_RUN

    def batch_size(self, seconds: float) -> int:
        """Return the number of runs that take about `seconds`, to one significant digit."""
        runs = float(f"{seconds / max(self.seconds, 1e-7):.0e}")
        return int(min(max(runs, self.lanes), LARGEST_BATCH))


def cost_of(cell: Cell) -> Cost:
    arithmetic, events = choose_arithmetic(cell), predicted_events(cell)
    per_event = 15e-9 if arithmetic.stiff else 1e-9 if arithmetic.bits == 32 else 3e-9
    if cell.model == "cvm" and not arithmetic.stiff:  # fast exchange makes for null steps
        per_event *= 1 + 3 * float((cell.e + cell.i) / cell.c) / cell.agents
    return Cost(events, 3e-6 + per_event * events, lanes=16, kernel=f"lockstep{arithmetic.bits}")


def predicted_events(cell: Cell) -> float:
    """Estimate a run's number of transitions, by integrating the total rate on the slow curve."""
    c, e, i = cell.rates
    busyness = (c + e + i) / c if cell.model == "tlvm" else 1 + (e + i) / (c + e + i)
    m = float(cell.m)
    # The last term is the transient, in which each agent may have to change once.
    return busyness * tau(cell.model, c, e, i) * cell.agents**2 * m * (1 - m) + cell.agents
