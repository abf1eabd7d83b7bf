"""What to ask of a cluster for a job of known cost. Each retry asks for twice as much."""

import math


def minutes(predicted_seconds: float, attempt: int) -> int:
    # Room for a slower processor and unlucky runs, plus start-up and compilation.
    return math.ceil(5 + 4 * predicted_seconds / 60) * 2 ** (attempt - 1)


def megabytes(predicted_bytes: float, attempt: int) -> int:
    # Snakemake, numba and a compilation take the fixed part.
    return math.ceil(800 + 2 * predicted_bytes / 1e6) * 2 ** (attempt - 1)
