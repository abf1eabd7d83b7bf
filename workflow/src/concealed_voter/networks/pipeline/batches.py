"""The simulation jobs of the target `networks`."""

from typing import TYPE_CHECKING

from concealed_voter.pipeline.simulations import Batches
from concealed_voter.study.cost import batch_size

if TYPE_CHECKING:
    from concealed_voter.networks.study.series import Series

START_UP_SECONDS = 0.8
BYTES_PER_RUN = 100


class NetworkBatches(Batches["Series"]):
    root, job, stage = "results/networks/batches", "simulate_network_batch", "networks"

    def runs_within(self, cell: "Series", seconds: float) -> int:
        return batch_size(seconds, max(cell.seconds_per_run, 1e-7), smallest=1)

    def seconds(self, cell: "Series", runs: int) -> float:
        return START_UP_SECONDS + runs * cell.seconds_per_run

    def memory(self, cell: "Series", runs: int) -> float:
        return cell.working_bytes + runs * BYTES_PER_RUN
