"""A study is the rows of one table, on the complete graph or on networks."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from concealed_voter.model.cell import Cell
from concealed_voter.study.series import Json, Series, open_series
from concealed_voter.support.sources import digest

PAPER_PREFIX = "paper."
# A pair of lineages costs about a tenth of a whole ancestry.
MEETINGS_PER_RUN = 10


class Row(NamedTuple):
    runs: int
    label: str = ""
    network: str = ""  # as the table shows it
    meeting: Series | None = None  # where t_meet has to be simulated
    draws: int = 1  # how many realisations came to this cell; they divide its runs equally
    drawn: str = ""  # what is random in it


@dataclass
class Study:
    name: str
    title: str = ""
    place: str = ""  # where it was typed
    exact: bool = False  # whether its cells are solved as well
    rows: dict[Series, Row] = field(default_factory=dict)
    # With several realisations: each cell's draws in order, and the row of a single one.
    ensembles: dict[tuple[Series, ...], Row] = field(default_factory=dict)
    notes: dict[str, None] = field(default_factory=dict)  # an ordered set, about its graphs
    files: set[str] = field(default_factory=set)  # the graphs and agent tables that it reads
    skipped: int = 0  # impossible starts in a grid
    repeated: int = 0  # rows or grid points that came to a cell that was there already

    @property
    def slug(self) -> str:
        """The name as part of a file name: itself if that is safe, else its gist and a digest."""
        name = self.name
        if name.startswith(PAPER_PREFIX) or re.fullmatch(r"[a-z0-9][a-z0-9_-]{0,39}", name):
            return name
        letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
        gist = "-".join(re.findall(r"[a-z0-9]+", letters.lower()))[:40]
        return f"{gist or 'study'}-{digest(name)[:8]}"

    @property
    def solved(self) -> list[Cell]:
        return [series.build() for series in self.rows] if self.exact else []

    def add(self, series: Series, row: Row) -> None:
        if known := self.rows.get(series):
            self.repeated += 1
            # A user's labels all count; a network's label is a recipe, of which one will do.
            if not row.network and row.label not in known.label.split("; "):
                row = known._replace(label="; ".join(filter(None, (known.label, row.label))))
            elif row.runs <= known.runs:
                row = known
        self.rows[series] = row

    def add_draws(self, cells: list[list[tuple[Series, Row]]]) -> None:
        """The realisations of each cell. Those that coincide get runs of their own."""
        if all(len(draws) == 1 for draws in cells):
            for [(series, row)] in cells:
                self.add(series, row)
            return
        # Whoever builds the series in this order generates each graph once.
        for series, row in chain.from_iterable(zip(*cells, strict=True)):
            self.rows.setdefault(series, row)
        for draws in cells:
            ensemble = tuple(series for series, _ in draws)
            self.repeated += ensemble in self.ensembles
            single = self.ensembles.setdefault(ensemble, draws[0][1]._replace(meeting=None))
            for series, times in Counter(ensemble).items():
                if times > (row := self.rows[series]).draws:
                    self.rows[series] = row._replace(runs=times * single.runs, draws=times)

    def needs(self) -> dict[Series, int]:
        """The runs of each series. Cells that differ only in their start share their meetings."""
        needed = {series: row.runs for series, row in self.rows.items()}
        for row in self.rows.values():
            if row.meeting:
                meetings = MEETINGS_PER_RUN * row.runs // row.draws
                needed[row.meeting] = max(meetings, needed.get(row.meeting, 0))
        return needed

    def to_record(self) -> Json:
        """All that its table depends on."""
        rows = [
            row._asdict() | {"of": series.subject, "meeting": row.meeting and row.meeting.subject}
            for series, row in self.rows.items()
        ]
        ensembles = [
            row._asdict() | {"of": [series.name for series in ensemble]}
            for ensemble, row in self.ensembles.items()
        ]
        return {"name": self.name, "exact": self.exact, "rows": rows, "ensembles": ensembles}

    @classmethod
    def from_record(cls, record: Json, cells: Path) -> "Study":
        study = cls(record["name"], exact=record["exact"])
        for fields in map(dict, record["rows"]):
            series = open_series(fields.pop("of"), cells)
            meeting = fields["meeting"] and open_series(fields["meeting"], cells)
            study.rows[series] = Row(**fields | {"meeting": meeting})
        named = {series.name: series for series in study.rows}
        for fields in map(dict, record.get("ensembles", ())):
            ensemble = tuple(named[name] for name in fields.pop("of"))
            study.ensembles[ensemble] = Row(**fields)
        return study
