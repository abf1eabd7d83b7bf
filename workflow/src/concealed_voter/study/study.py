"""A study is the points of one grid, on the complete graph or on networks: one table's worth."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import zip_longest
from pathlib import Path
from typing import Any, NamedTuple

from concealed_voter.model.cell import Cell
from concealed_voter.study.series import Json, Series, open_series
from concealed_voter.study.times import Times
from concealed_voter.support.errors import counted
from concealed_voter.support.limits import EXACT_SECONDS
from concealed_voter.support.sources import digest

PAPER_PREFIX = "paper."
# A pair of lineages costs about a tenth of a whole ancestry.
MEETINGS_PER_RUN = 10
# Seconds that count as next to nothing. They are enough for the complete graph with equal rates.
_FREE_PER_STUDY, _FREE_PER_CELL, _FREE_PER_ROW = 0.5, 0.015, 1e-4


class Point(NamedTuple):
    """One combination of a study's options. Each of its draws gets a row of the table."""

    draws: tuple[Series, ...]  # one for each realisation
    runs: int  # of each draw
    label: str = ""
    network: str = ""  # as the table shows it
    drawn: str = ""  # what is random in it
    columns: Mapping[str, Any] = {}  # its placement, and the arguments that its recipes vary
    settings: str = ""  # its column of that name

    def numbered_draws(self) -> Iterator[tuple[Series, int]]:
        """Yield each draw's series, and how many earlier draws came to the very same cell."""
        earlier: Counter[Series] = Counter()
        for series in self.draws:
            yield series, earlier[series]
            earlier[series] += 1


@dataclass
class Study:
    name: str
    title: str = ""
    place: str = ""  # where it was typed
    exact: bool = False  # whether its cells are solved as well
    times: Times | None = None  # when it looks at the opinions; None for a study of consensus
    points: dict[object, Point] = field(default_factory=dict)  # by what tells them apart
    meetings: dict[Series, Series] = field(default_factory=dict)  # where t_meet is simulated
    notes: dict[str, None] = field(default_factory=dict)  # an ordered set, about its graphs
    files: set[str] = field(default_factory=set)  # the graphs and agent tables that it reads
    doubts: list[str] = field(default_factory=list)  # about what its keys were meant to say
    pair_solves: dict[str, float] = field(default_factory=dict)  # seconds for an exact t_meet
    skipped: int = 0  # impossible starts in a grid
    repeated: int = 0  # points that were there already

    @property
    def slug(self) -> str:
        """The name in file names: the name itself if that is safe, else its gist and a digest."""
        name = self.name
        if name.startswith(PAPER_PREFIX) or re.fullmatch(r"[a-z0-9][a-z0-9_-]{0,39}", name):
            return name
        letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
        gist = "-".join(re.findall(r"[a-z0-9]+", letters.lower()))[:40]
        return f"{gist or 'study'}-{digest(name)[:8]}"

    @property
    def solved(self) -> list[Cell]:
        return [series.build() for series in self.runs()] if self.exact and not self.times else []

    @cached_property
    def solving_seconds(self) -> dict[str, float]:
        """The predicted time that the exact opinions of each series may take, by its name.

        That is as long as its runs take, so that the study takes at most about twice as long. One
        job solves them all, so each also keeps to its part of the limit.
        """
        if not (self.exact and self.times):
            return {}
        runs, allowed = self.runs(), {}
        rows = 1 if isinstance(self.times, str) else len(self.times)
        least = max(_FREE_PER_CELL + _FREE_PER_ROW * rows, _FREE_PER_STUDY / len(runs))
        most = EXACT_SECONDS.value / len(runs)
        for series, count in runs.items():
            simulating = count * series.cost.seconds if series.is_on_network else 0
            allowed[series.name] = round(max(least, min(simulating, most)), 3)
        return allowed

    def add(self, point: Point) -> None:
        """Add a point, or merge it with an earlier one that has the same cells."""
        if self.times:  # sums cannot be shared out later, so each draw gets a series of its own
            own = (
                series.skipping(earlier * point.runs) for series, earlier in point.numbered_draws()
            )
            point = point._replace(draws=tuple(own))
        key = (point.draws, *point.columns.values())
        if known := self.points.get(key):
            self.repeated += 1
            # A user's labels all count; a network's label is a recipe, of which one will do.
            if not point.network and point.label not in known.label.split("; "):
                point = known._replace(label="; ".join(filter(None, (known.label, point.label))))
            elif point.runs <= known.runs:
                point = known
        self.points[key] = point

    def warnings(self) -> list[str]:
        found = list(self.doubts)
        if self.skipped:
            found.append(f"skipped {counted(self.skipped, 'impossible start')}")
        if self.repeated:
            found.append(f"merged {counted(self.repeated, 'repeated cell')}")
        return found

    def runs(self) -> dict[Series, int]:
        """Return how many runs each series needs. Draws that come to the same cell share none.

        The series come draw by draw, so whoever builds them in this order makes each graph once.
        """
        points = self.points.values()
        by_draw = zip_longest(*(point.draws for point in points))
        runs = {series: 0 for draws in by_draw for series in draws if series}
        for point in points:
            for series, earlier in point.numbered_draws():
                runs[series] = max(runs[series], (earlier + 1) * point.runs)
        return runs

    def needs(self) -> dict[Series, int]:
        """Return `runs()`, and then the pairs of lineages from which t_meet is estimated."""
        needed = self.runs()
        for point in self.points.values():
            for meeting in filter(None, map(self.meetings.get, point.draws)):
                needed[meeting] = max(MEETINGS_PER_RUN * point.runs, needed.get(meeting, 0))
        return needed

    def to_record(self) -> Json:
        """Return all that the study's table depends on, as JSON values for a job."""
        return {
            "name": self.name,
            "exact": self.exact,
            "times": self.times,
            "solving_seconds": self.solving_seconds,
            "series": [series.subject for series in self.needs()],
            "meetings": {series.name: meeting.name for series, meeting in self.meetings.items()},
            "points": [
                point._asdict() | {"draws": [series.name for series in point.draws]}
                for point in self.points.values()
            ],
        }

    @classmethod
    def from_record(cls, record: Json, cells: Path) -> "Study":
        """Return the study that `to_record` described. Its network cells are in folder `cells`."""
        named = {each.name: each for each in (open_series(s, cells) for s in record["series"])}
        study = cls(record["name"], exact=record["exact"], times=record["times"])
        study.solving_seconds = record["solving_seconds"]
        study.meetings = {named[name]: named[other] for name, other in record["meetings"].items()}
        for fields in record["points"]:
            study.add(Point(**fields | {"draws": tuple(map(named.get, fields["draws"]))}))
        return study
