"""What to ask of a cluster for a job, by its settings. Each retry asks for twice as much."""

import json
import math
from functools import lru_cache
from pathlib import Path
from typing import Any


def minutes(_wildcards: Any, input: Any, attempt: int) -> int:
    # Room for a slower processor and unlucky runs, plus start-up and compilation.
    return math.ceil(5 + 4 * _predicted(input.settings)[0] / 60) * 2 ** (attempt - 1)


def megabytes(_wildcards: Any, input: Any, attempt: int) -> int:
    # Snakemake, numba and a compilation take the fixed part.
    return math.ceil(800 + 2 * _predicted(input.settings)[1] / 1e6) * 2 ** (attempt - 1)


def longest_first(_wildcards: Any, input: Any) -> int:
    """A priority, so that no core waits for a long job at the end."""
    return round(_predicted(input.settings)[0])


@lru_cache(maxsize=1024)
def _predicted(settings: str) -> tuple[float, float]:
    """The job's seconds and bytes."""
    content = json.loads(Path(settings).read_bytes())
    return content["seconds"], content["memory"]
