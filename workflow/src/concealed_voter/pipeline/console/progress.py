"""One progress bar, weighted by predicted cost. Without a terminal, a line now and then."""

import threading
import time

from tqdm import tqdm

from concealed_voter.support.terminal import is_watched, progress_bar, say


class Progress:
    """Shows a run's progress from a thread of its own. `seconds` is each job's predicted time."""

    def __init__(self, seconds: dict[int, float], cores: int) -> None:
        self.seconds, self.total = seconds, sum(seconds.values())
        self.done, self.finished = 0.0, 0  # the predicted seconds and the number of finished jobs
        self.running: dict[int, float] = {}  # when each job started
        self.began, self.cores = time.monotonic(), cores
        self.closed = threading.Event()
        self.ticker = threading.Thread(target=self._show_until_closed, daemon=True)
        self.ticker.start()

    def start(self, job: int) -> None:
        if job in self.seconds:
            self.running[job] = time.monotonic()

    def finish(self, job: int) -> None:
        if self.running.pop(job, None):
            self.done, self.finished = self.done + self.seconds[job], self.finished + 1

    def close(self) -> None:
        self.closed.set()
        self.ticker.join()

    def state(self, now: float) -> tuple[float, str]:
        """Return the share of the work that is done, and a text with the jobs and time left."""
        running = self.running.copy().items()
        # A running job counts for the time it has run, up to nine tenths of its predicted time.
        done = self.done + sum(min(now - since, 0.9 * self.seconds[job]) for job, since in running)
        # The pace is predicted seconds of work per real second. To steady it at the start, we add
        # five seconds in which every core works just as predicted.
        pace = (done + 5 * self.cores) / (now - self.began + 5)
        left = tqdm.format_interval((self.total - done) / pace + 1)
        return done / self.total, f"{self.finished} of {len(self.seconds)} jobs, about {left} left"

    def _show_until_closed(self) -> None:
        """Update the bar twice a second. In a log, add a line after 5 % more, or ten minutes."""
        shown, shown_at = 0.0, self.began
        with progress_bar("", 1, has_own_words=True) as advance:
            while not self.closed.wait(0.5):
                now = time.monotonic()
                (share, words), waited = self.state(now), now - shown_at
                if is_watched():
                    advance(share - shown, words)
                elif (share >= shown + 0.05 and waited >= 10) or waited >= 600:
                    say(f"{share:4.0%}, {words}")
                else:
                    continue
                shown, shown_at = share, now
