"""One progress bar, weighted by predicted cost. Without a terminal, a line now and then."""

import sys
import threading
import time

from tqdm import tqdm

_BAR = "{percentage:3.0f}% |{bar}| {desc}"


class Progress:
    def __init__(self, seconds: dict[int, float], cores: int) -> None:
        self.seconds, self.total = seconds, sum(seconds.values())
        self.done, self.finished = 0.0, 0
        self.running: dict[int, float] = {}  # since when
        self.began = self.shown_at = time.monotonic()
        self.shown, self.cores = 0.0, cores
        self.bar = tqdm(total=1, bar_format=_BAR, disable=None, leave=False, dynamic_ncols=True)
        self.closed = threading.Event()
        threading.Thread(target=self._tick, daemon=True).start()

    def start(self, job: int) -> None:
        if job in self.seconds:
            self.running[job] = time.monotonic()

    def finish(self, job: int) -> None:
        if self.running.pop(job, None):
            self.done, self.finished = self.done + self.seconds[job], self.finished + 1

    def close(self) -> None:
        self.closed.set()
        self.bar.close()

    def state(self, now: float) -> tuple[float, str]:
        """The share that is done, and the words for it."""
        running = self.running.copy().items()
        done = self.done + sum(min(now - since, 0.9 * self.seconds[job]) for job, since in running)
        # The forecast's pace counts as much as five seconds of the real one.
        pace = (done + 5 * self.cores) / (now - self.began + 5)
        left = tqdm.format_interval((self.total - done) / pace + 1)
        return done / self.total, f"{self.finished} of {len(self.seconds)} jobs, about {left} left"

    def _tick(self) -> None:
        while not self.closed.wait(0.5):
            now = time.monotonic()
            share, words = self.state(now)
            waited = now - self.shown_at
            if not self.bar.disable:
                self.bar.n = share
                self.bar.set_description_str(words)
            elif (share >= self.shown + 0.05 and waited >= 10) or waited >= 600:
                print(f"{share:4.0%}, {words}", file=sys.stderr, flush=True)
                self.shown, self.shown_at = share, now
