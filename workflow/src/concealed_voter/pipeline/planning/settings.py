"""A job's settings file: all that decides its output, apart from its other inputs.

To Snakemake it is an input like any other, so writing it anew makes the job run again. That is done
whenever the output's receipt shows it to be out of date. No flag, and no loss of Snakemake's own
records, can therefore leave a stale output standing. The file also has the job's predicted
`seconds`, and its `memory` in bytes.
"""

import json
import math
import os
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

from concealed_voter.pipeline.jobs.steps import STEPS
from concealed_voter.pipeline.layout import RESULTS, cells_folder
from concealed_voter.pipeline.record.receipts import Json, Receipts, versions
from concealed_voter.study.series import Series
from concealed_voter.support.errors import exit_on_error
from concealed_voter.support.files import write_text
from concealed_voter.support.sources import digest, text_digest

DAY = 86_400


class SettingsFiles:
    """Writes the settings files. `locate` gives the place on the disk of a path in the rules."""

    def __init__(self, locate: Callable[[str], str]) -> None:
        self.locate = locate
        self.receipts = Receipts(locate(RESULTS))
        self.written: dict[str, Json] = {}  # by the path on the disk

    @exit_on_error()
    def for_result(
        self, step: str, outputs: list[str], settings: Json, seconds: float = 0, memory: float = 0
    ) -> str:
        """Return the settings file of a job that makes a table, a figure or a record.

        Its path has a digest of the settings, the step's source and the versions of its packages.
        """
        content = self._content(step, settings) | {"with": versions(STEPS[step].packages)}
        key = digest(json.dumps(content))
        # A folder of its own: Snakemake lists a folder once, and would miss a file that came later.
        path = f"{_beside_receipt(outputs[0])}.{key}/settings.json"
        if (file := self.locate(path)) not in self.written:
            self.written[file] = content | {"key": key, "seconds": seconds, "memory": memory}
            self.mend_future_dates(*outputs, path)
            names = (each.removeprefix(f"{RESULTS}/") for each in outputs if self.exists(each))
            if not (self.exists(path) and all(self.receipts.is_current(n, key) for n in names)):
                # Snakemake overlooks a newer file if its bytes are the same as before.
                write_text(file, json.dumps(self.written[file] | {"planned": time.time()}))
        return path

    @exit_on_error()
    def for_work(
        self, step: str, output: str, settings: Json, seconds: float, memory: float
    ) -> str:
        """Return the settings file of a job that simulates, solves or compiles.

        The name of such an output says what it holds, so it never goes out of date.
        """
        path = self.work_path(output)
        file = Path(self.locate(path))
        content = self._content(step, settings) | {"seconds": seconds, "memory": memory}
        self.written[str(file)], text = content, json.dumps(content)
        self.mend_future_dates(path)
        if not (file.exists() and file.read_bytes() == text.encode()):
            write_text(file, text)
            os.utime(file, (time.time() - DAY,) * 2)  # for nodes whose clocks are behind
        return path

    def work_path(self, output: str) -> str:
        """Return the path that `for_work` gives for this output, without writing anything."""
        return f"{_beside_receipt(output)}.job/settings.json"

    def keep_cells(self, needed: Iterable[Series]) -> None:
        """Save the network cells of these series, so that jobs read no graph file."""
        for series in needed:
            if cell := series.subject.get("network_cell"):
                from concealed_voter.study.cell_files import keep_cell

                keep_cell(cells_folder(self.locate(RESULTS)), cell["name"], series.build)

    def exists(self, path: str) -> bool:
        return Path(self.locate(path)).exists()

    def mend_future_dates(self, *paths: str) -> None:
        """Redate files from a node whose clock is ahead, at which Snakemake would stop."""
        for file in map(self.locate, paths):
            with suppress(OSError):
                if Path(file).stat().st_mtime > (now := time.time()):
                    os.utime(file, (now - 1, now - 1))

    def _content(self, step: str, settings: Json) -> Json:
        source = text_digest(*STEPS[step].source)
        return {"step": step, "source": source, "results": self.locate(RESULTS), "given": settings}


def _beside_receipt(output: str) -> str:
    return f"{RESULTS}/plan/{output.removeprefix(f'{RESULTS}/').removeprefix('plan/')}"


# What a rule asks of a cluster for a job. Each retry asks for twice as much.


def minutes(_wildcards: Any, input: Any, attempt: int) -> int:
    # Room for a slower processor and unlucky runs, plus start-up and compilation.
    return math.ceil(5 + 4 * _predicted(input.settings)[0] / 60) * 2 ** (attempt - 1)


def megabytes(_wildcards: Any, input: Any, attempt: int) -> int:
    # Snakemake, numba and a compilation take the fixed part.
    return math.ceil(800 + 2 * _predicted(input.settings)[1] / 1e6) * 2 ** (attempt - 1)


def longest_first(_wildcards: Any, input: Any) -> int:
    """Return a priority that starts long jobs first, so that no core waits for one at the end."""
    return round(_predicted(input.settings)[0])


@lru_cache(maxsize=1024)
def _predicted(settings: str) -> tuple[float, float]:
    content = json.loads(Path(settings).read_bytes())
    return content["seconds"], content["memory"]
