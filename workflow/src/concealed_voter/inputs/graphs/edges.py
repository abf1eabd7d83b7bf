"""What every graph format is read into: edges as text, each with its line."""

import sys
from array import array
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from concealed_voter.inputs.text import clean_name
from concealed_voter.inputs.workbook import StoredNumber
from concealed_voter.support.errors import InputError, located
from concealed_voter.support.number import DecimalMark, parse_number, shown_decimal_mark


@dataclass
class Edges:
    name: str
    line_word: str = "line"
    sources: list[str] = field(default_factory=list)
    targets: list[str] = field(default_factory=list)
    lines: array = field(default_factory=lambda: array("q"))
    nodes: list[str] = field(default_factory=list)
    # One per edge, or "". They are weights if the file says so, or else if the user does.
    values: list[str] = field(default_factory=list)
    values_are_weights: bool = False
    values_name: str = "the third column"
    decimal_mark: DecimalMark = "."
    directed_at: int | None = None  # the first line that says so
    directed_unless_mirrored: bool = False
    notes: list[str] = field(default_factory=list)

    def add(self, line: int, source: str, target: str, value: str = "") -> None:
        if not (source and target):
            advice = "" if self.lines else "; if this is a title, put '# ' before it"
            raise self.error(line, f"an edge needs two nodes{advice}")
        # A name comes up many times, and is stored once.
        self.sources.append(sys.intern(clean_name(source)))
        self.targets.append(sys.intern(clean_name(target)))
        self.values.append(value)
        self.lines.append(line)

    def place(self, line: int) -> str:
        return f"{self.name}, {self.line_word} {line}"

    def error(self, line: int, cause: str) -> InputError:
        return InputError(f"{self.place(line)}: {cause}")

    def check_declared(self) -> None:
        """For formats that list their nodes."""
        if strangers := {*self.sources, *self.targets}.difference(self.nodes):
            for line, *ends in zip(self.lines, self.sources, self.targets, strict=True):
                if unknown := strangers.intersection(ends):
                    raise self.error(line, f"the edge names {min(unknown)!r}, which is no node")

    def fill_weights(self, default: str) -> None:
        """For formats in which an edge may leave its weight out."""
        if 0 < (missing := self.values.count("")) < len(self.values):
            self.values = [value or default for value in self.values]
            if self.values_are_weights:
                self.notes.append(f"edges without a weight: {missing}, each counted as {default}")

    def weights(self) -> NDArray[np.float64]:
        mark = self.decimal_mark
        if mark != "." or any("," in text for text in self.values):
            typed = {text for text in self.values if not isinstance(text, StoredNumber)}
            mark = shown_decimal_mark(typed, default=mark)
        weights = np.array([_plain_float(text, mark) for text in self.values])
        parsed: dict[str, float] = {}
        for edge in np.flatnonzero(~((weights >= 1e-100) & (weights <= 1e100))).tolist():
            if (text := self.values[edge]) not in parsed:
                ends = f"{self.sources[edge]!r} and {self.targets[edge]!r}"
                with located(f"{self.place(self.lines[edge])}, weight between {ends}"):
                    parsed[text] = _weight(text, mark)
            weights[edge] = parsed[text]
        return weights


def _plain_float(text: str, mark: DecimalMark) -> float:
    """A shortcut past `parse_number`, which is far slower. Zero if it is not safe."""
    if mark != "." and not isinstance(text, StoredNumber):
        if text[-4:-3] == ".":
            return 0.0
        text = text.replace(",", ".") if mark == "," else text
    try:
        return float(text)
    except ValueError:
        return 0.0


def _weight(text: str, mark: DecimalMark) -> float:
    weight = parse_number(text, decimal_mark=mark)
    if not 1e-100 <= weight <= 1e100:
        rule = "positive" if weight <= 0 else "between 1e-100 and 1e100"
        raise InputError(f"must be {rule}, not {text}; to ignore weights, set weighted to false")
    return float(weight)
