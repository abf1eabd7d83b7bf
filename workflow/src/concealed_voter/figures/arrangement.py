"""How a study's cells are arranged in its figure: along which axis, and in which series.

Here a series is the cells that share a colour and a symbol. Series, titles and keys come from the
columns `settings` and `label`, and the numbers that are drawn from the other columns.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from concealed_voter.figures import parts, settings_text
from concealed_voter.figures.scales import merge_close_values
from concealed_voter.simulation.estimates import STATISTICS
from concealed_voter.study.options import ZEALOTS
from concealed_voter.study.settings import OPTIONS, STARTS
from concealed_voter.support.errors import InputError, counted
from concealed_voter.tables.points import average_over_draws, has_times, settings_table

SYSTEM = ["agents", "e", "i", "c", "f"]
MOST_NAMED_CELLS = 30
_PREDICTED_TIMES = [f"theory_{name}" for name in (*STATISTICS, "tau") if name != "p_red"]
_OF_JOINED_TABLES = ("study", "seed", "runs", "realisation")
_LACKS_DRAWS = (
    "the values are averages over all realisations, but the parameters are of the selected rows"
)
_LOOK_ALIKE = "some cells differ in a way that the table does not name, and are drawn alike"
# For each line of the key that is due to the user's table, how to mend that.
ADVICE = {
    _LACKS_DRAWS: "it lacks some realisations, but the figure shows the pooled_ columns, which "
    "average over all of them; to draw the rows' own values, plot "
    "table.drop(columns=table.filter(like='pooled_').columns)",
    _LOOK_ALIKE: "it has different cells that no setting tells apart, so they are drawn alike; "
    f"name them in the column label, as in {parts.HOW_TO_LABEL}",
}


class Arrangement(NamedTuple):
    """The cells that a figure shows, with its axis and the settings that make its series."""

    cells: pd.DataFrame
    settings: pd.DataFrame  # a column for each, with whole values
    words: pd.DataFrame  # the same as text
    along: str | None  # None if the cells are unrelated, and so get a row each
    series: list[str]  # the settings that tell apart the cells at one place on the axis
    notes: list[str]  # lines for the key, on what would mislead a reader who did not know it

    @property
    def has_lines(self) -> bool:
        """Whether each series is one cell over time. A line would zigzag between several."""
        is_over_time = self.along == "time" and self.cells.time.nunique() > 1
        return is_over_time and _LOOK_ALIKE not in self.notes

    def heading(self, start: str) -> str:
        """Return the words at the `start`, followed by how many random draws the values rest on."""
        cells, draws = self.cells, self.cells.realisations
        if draws.max() > 1:
            some = "up to " if draws.nunique() > 1 else ""
            start += f", averaged over {some}{draws.max():.0f} realisations"
        elif parts.is_filled(cells, "drawn").any():
            start += ", for a single draw of what is random"
        return start

    def warnings(self, *, predicts_times: bool = False) -> list[str]:
        """Return the notes and, if the theory's times are drawn, a count of the doubtful ones."""
        times, lines = self.cells.filter(_PREDICTED_TIMES), [*self.notes]
        if times.empty or not (predicts_times or self.along in _PREDICTED_TIMES):
            return lines
        is_missing = times.isna().all(axis=1)
        for start, is_so, whole in (
            ("the predicted times are doubtful", self.cells.is_doubtful & ~is_missing, "every"),
            ("no time is predicted", is_missing, "any"),
        ):
            some = f"{whole} cell" if is_so.all() else f"{is_so.sum():,} of {len(is_so):,} cells"
            lines += [f"{start} for {some}"] if is_so.any() else []
        return lines

    def constants(self) -> str:
        shared = {}
        for key, texts in self.words.items():
            if key in self.settings and texts.nunique() == 1:
                first = texts.first_valid_index()
                if not settings_text.goes_without_saying(key, self.settings[key][first]):
                    shared[key] = texts[first]
        if "m" in self.cells and self.cells.m.nunique(dropna=False) == 1:
            # m sums up a start, but not beside zealots, nor for the opinions in a study with times.
            if not (has_times(self.cells) or _has_zealots(self.settings)):
                shared = {
                    k: v for k, v in shared.items() if k not in numbers(self.settings, STARTS)
                }
            relation = "≈" if parts.is_mean(self.cells, "m") else "="
            shared["m"] = f"$m$ {relation} {self.cells.m[0]:.3g}"
        return ", ".join(shared.values())

    def names(self, keys: list[str]) -> pd.Series:
        rows = self.words[[key for key in self.words if key in keys]].to_numpy()
        return pd.Series([", ".join(filter(pd.notna, row)) for row in rows], dtype=object)


def numbers(settings: pd.DataFrame, keys: Sequence[str]) -> list[str]:
    """Return those of these settings that are a number in every cell that has them."""
    held = (key for key in keys if key in settings)
    return [k for k in held if not any(isinstance(v, str | bool) for v in settings[k].unique())]


def arrange(cells: pd.DataFrame, x: Sequence[str] = (), y: Sequence[str] = ()) -> Arrangement:
    """Average each cell over its draws, and choose the figure's axis and its series.

    `x` names one column, or two for a map. If it names none, the axis is the setting with the most
    values. If that leaves every cell alone in its series, the cells get a row each instead.
    """
    cells, settings, notes = _points(cells, x, y)
    is_recorded = parts.is_filled(cells, "settings").all()
    axes = list(x) or _most_varied(cells, settings)
    if is_recorded:
        notes += _as_set_beside_zealots(cells, settings, axes)
        notes += filter(None, [settings_text.rounding_note(settings)])
    for column in x:
        cells[column] = merge_close_values(cells[column])
    if any(parts.is_mean(cells, key) for key in axes):
        notes.append("each point stands at the mean of its realisations, which differ on the axis")

    joined = cells[[key for key in _OF_JOINED_TABLES if key in cells]].astype(object).map(str)
    words = pd.concat([settings, joined], axis=1).apply(settings_text.as_words, cells=cells)
    # A setting's place goes by its text, since rounding and drawing may move its number.
    placed = numbers(settings, axes)
    places = [words[key] if key in placed else cells[key] for key in axes]
    varying = [key for key in words if key not in placed and words[key].nunique() > 1]
    series = _always_apart(settings, varying, axes, is_recorded=is_recorded)

    def looks(keys: list[str]) -> pd.DataFrame:
        return pd.concat([cells.realisations * 0, *places, words[keys]], axis=1, ignore_index=True)

    late = ("realisations", *_OF_JOINED_TABLES)
    for key in sorted(varying, key=lambda key: len(cells) if key in late else words[key].nunique()):
        if looks([*series, key]).duplicated().sum() < looks(series).duplicated().sum():
            series.append(key)

    # The column `cell` differs between any two cells, though one cell may well come twice.
    if axes == ["time"] and "cell" in cells:  # a line is one cell, whatever its times
        places = []
    is_repeated = looks(series).assign(cell=cells.get("cell", cells.index)).duplicated()
    if (looks(series).duplicated() & ~is_repeated).any():
        notes.append(_LOOK_ALIKE)
    along = axes[0] if axes else None
    is_unrelated = series and len(words.drop_duplicates(series)) == len(cells)
    if along and is_unrelated and not x and len(cells) <= MOST_NAMED_CELLS:
        series, along = [*series, *(STARTS if along == "m" else [along])], None
        series = [key for key in series if key in varying + axes]
    return Arrangement(cells, settings, words, along, series, notes)


def _points(
    cells: pd.DataFrame, x: Sequence[str], y: Sequence[str]
) -> tuple[pd.DataFrame, pd.DataFrame, list[str]]:
    """Return a row for each point that has a place on the axis, their settings, and notes."""
    cells = cells.reset_index(drop=True)
    # Tables of earlier releases have no caution, so its rule is applied to their allowance.
    stated = cells.reindex(columns=["theory_allowance", "theory_mean"]).astype(float)
    is_vague = stated.theory_allowance > stated.theory_mean / 2
    is_vague &= "theory_caution" not in cells
    cells = cells.assign(is_doubtful=parts.is_filled(cells, "theory_caution") | is_vague)
    cells = average_over_draws(cells, [*x, *y])
    notes = [_LACKS_DRAWS] if "lacks_draws" in cells and cells.lacks_draws.any() else []
    # Where only one colour can win, the theory has nothing to say, and gives 0.
    times = cells.filter(_PREDICTED_TIMES)
    cells[times.columns] = times.mask(times.eq(0).mul(cells.is_doubtful, axis=0))

    is_placed = np.isfinite(cells[list(x)].astype(float)).all(axis=1)
    if not is_placed.any():
        raise InputError(f"x: no cell has a value of {' and '.join(x)}, so that cannot be the axis")
    if left_out := int((~is_placed).sum()):
        what = "the long run of {}" if list(x) == ["time"] else "{} with no value on the axis"
        notes.append(f"not shown: {what.format(counted(left_out, 'cell'))}")
    cells = cells[is_placed].reset_index(drop=True)

    settings = settings_table(cells)
    # Joined tables may differ in a setting for which some of them have no column.
    for key in numbers(settings, [key for key in settings if key not in OPTIONS or key in ZEALOTS]):
        own = settings[key].astype(float)
        cells[key] = cells[key].fillna(own) if key in cells else own
    return cells, settings, notes


def _has_zealots(settings: pd.DataFrame) -> bool:
    return bool(settings.filter(ZEALOTS).any(axis=None))


def _as_set_beside_zealots(
    cells: pd.DataFrame, settings: pd.DataFrame, axes: Sequence[str]
) -> list[str]:
    """Give the cells the other agents' c, f and start, since the table's count the zealots too."""
    if not _has_zealots(settings):
        return []
    red, blue = (settings[key].astype(int) for key in ZEALOTS)
    others, as_set = 1 - (red + blue) / cells.agents, []
    for key in numbers(settings, ["c", "f", *STARTS]):
        agent = (key in STARTS) / cells.agents  # one agent's part in a start, which is rounded
        implied = settings[key].astype(float) * others + red * agent
        # A column that the user has rescaled stays as it is.
        if key in cells and not ((cells[key] - implied).abs() > implied / 50 + 1.5 * agent).any():
            as_set.append(key)
    cells[as_set] = settings[as_set].astype(float)
    cells[[f"{key}_is_mean" for key in as_set]] = False
    note = "copying rates and starts are those of the agents who are not zealots"
    is_of_all = any(key in ("c", "f", *STARTS) and key not in as_set for key in axes)
    return [f"{note}, except on the axis" if is_of_all else note]


def _always_apart(
    settings: pd.DataFrame, varying: list[str], axes: Sequence[str], *, is_recorded: bool
) -> list[str]:
    """Return the settings that split the series even where the axis tells the cells apart."""
    keys = [key for key in varying if key in settings and key != "realisations"]
    if "label" in keys and settings.label[settings.label != ""].is_unique:
        keys.remove("label")  # it names single cells
    if any(key not in settings and key != "m" for key in axes):
        # A column such as e/i stands for the settings from which it was worked out.
        return [key for key in keys if key in ("model", "method", "time", "label", "placement")]
    if not is_recorded:  # rounding and zealots move these columns
        return [k for k in keys if k not in STARTS and (k not in SYSTEM or numbers(settings, [k]))]
    on_the_axis = numbers(settings, STARTS) if {*axes} & {*STARTS, "m"} else []
    return [key for key in keys if key not in on_the_axis]


def _most_varied(cells: pd.DataFrame, settings: pd.DataFrame) -> list[str]:
    """Return the setting with the most values, in a list that is empty if none can be an axis."""
    arguments = [key for key in settings if key not in (*OPTIONS, "time")]
    counts = {k: settings[k].nunique() for k in numbers(settings, [*SYSTEM, *arguments, *ZEALOTS])}
    if starts := [key for key in numbers(settings, STARTS) if settings[key].nunique() > 1]:
        # m says nothing of the start if zealots decide the end, and too little before the end.
        is_early = has_times(cells) and np.isfinite(cells.time).any()
        is_summed_up = "network" in cells or starts[:2] == list(STARTS[:2])
        if is_summed_up and not (is_early or _has_zealots(settings)):
            counts["m"] = len(settings[starts[:2]].drop_duplicates())
        else:
            counts[starts[0]] = settings[starts[0]].nunique()
    along = max(counts, key=counts.__getitem__, default="")
    return [along] if along in cells and counts[along] > 1 and cells[along].notna().all() else []
