"""How a study's cells are arranged in its figure: along which axis, and in which series."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from concealed_voter.figures import settings_text, zealots
from concealed_voter.figures.parts import has_times
from concealed_voter.figures.realisations import average_over_draws
from concealed_voter.figures.scales import merge_close_values
from concealed_voter.figures.settings_text import STARTS, recipe_columns
from concealed_voter.figures.style import SYMBOLS
from concealed_voter.simulation.estimates import STATISTICS
from concealed_voter.study.options import ZEALOTS
from concealed_voter.support.errors import InputError, counted, suggestion

SYSTEM = ["agents", "e", "i", "c", "f"]
SETTINGS = [*SYMBOLS, *ZEALOTS]  # the numbers that a user sets, beside those in recipes
MOST_NAMED_CELLS = 30
_PREDICTED_TIMES = [f"theory_{name}" for name in (*STATISTICS, "tau") if name != "p_red"]
_OF_JOINED_TABLES = ("study", "label", "seed", "runs", "realisation")
# What may be wrong with a user's table. Each has a line for the key, and advice for a warning.
_LACKS_DRAWS = (
    "the values are averages over all realisations, but the parameters are of the selected rows",
    "it lacks some realisations, but the figure shows the pooled_ columns, which average "
    "over all of them; to draw the rows' own values, plot "
    "table.drop(columns=table.filter(like='pooled_').columns)",
)
_LOOK_ALIKE = (
    "some cells differ in a way that the table does not name, and are drawn alike",
    "it has different cells that no setting tells apart, so they are drawn alike; name them "
    "in the column label, as in pandas.concat([a.assign(label='work'), b.assign(label='home')])",
)


class Arrangement(NamedTuple):
    """The cells that a figure shows, with its axis and the settings that make its series."""

    cells: pd.DataFrame
    words: pd.DataFrame  # each cell's settings as text, and NaN for what its model lacks
    along: str | None  # None if the cells are unrelated, and so get a row each
    series: list[str]  # the settings that tell apart the cells at one place on the axis
    left_out: int  # how many cells have no value on the axis
    notes: list[str]  # lines for the key, on what the arrangement cannot show
    advice: list[str]  # how the user can mend the table, where that is the cause

    @property
    def is_over_time(self) -> bool:
        return has_times(self.cells) and self.along == "time"

    @property
    def is_long_run(self) -> bool:
        return has_times(self.cells) and bool(np.isinf(self.cells.time).all())

    def heading(self, start: str) -> str:
        """Return the words at the `start`, followed by how many random draws the values rest on."""
        cells, draws = self.cells, self.cells.get("realisations")
        if draws is not None and draws.max() > 1:
            some = "up to " if draws.nunique() > 1 else ""
            start += f", averaged over {some}{draws.max():.0f} realisations"
        elif "drawn" in cells and (cells.drawn.astype(object).fillna("") != "").any():
            start += ", for a single draw of what is random"
        return start

    def warnings(self, names: Sequence[str], *, predicts_times: bool = False) -> list[str]:
        """Return a line for each thing that would mislead a reader who did not know it.

        `names` are the statistics that the figure shows, and `predicts_times` says that it also
        shows the theory's times.
        """
        lines = [*self.notes]
        if zealots.count_zealots(self.cells).any():
            lines.append(zealots.NOTE)
        lines.append(settings_text.rounding_note(self.cells, self.words, shows_m="p_red" in names))
        if predicts_times or self.along in _PREDICTED_TIMES:
            lines += _prediction_notes(self.cells)
        if self.left_out and self.is_over_time:
            lines.append(f"not shown: the long run of {counted(self.left_out, 'cell')}")
        elif self.left_out:
            lines.append(f"not shown: {counted(self.left_out, 'cell')} with no value on the axis")
        return [line for line in lines if line]

    def constants(self) -> str:
        """Return the settings that all cells share, as text for the title.

        m stands for the start if all cells share it. But it does not sum up a start beside zealots,
        nor for the opinions in a study with times.
        """
        is_summed_up = self.words.m.notna().all() and not (
            has_times(self.cells) or zealots.count_zealots(self.cells).any()
        )
        hidden = STARTS if is_summed_up else STARTS[2:]
        shown = [key for key in self.words if key not in hidden and self.words[key].nunique() == 1]
        return ", ".join(self.words[key].dropna().iloc[0] for key in shown)

    def names(self, keys: list[str]) -> pd.Series:
        """Return a name for each cell, made of its values of these settings."""
        rows = self.words[[key for key in self.words if key in keys]].to_numpy()
        return pd.Series([", ".join(filter(pd.notna, row)) for row in rows], dtype=object)


def arrange(cells: pd.DataFrame, x: Sequence[str] = ()) -> Arrangement:
    """Choose a figure's axis and its series, and average each cell over its draws.

    `x` names one column, or two for a map. If it names none, the axis is the setting with the most
    values. Each other setting that varies makes series. If that would leave every cell alone in its
    series, the cells are unrelated, and get a row each instead.

    A draw is one realisation of what is random, and a series is the cells that share a colour and a
    symbol. `words` has each cell's settings as text. `derived` has the columns of `x` that are no
    settings, such as a user's e/i. `STARTS` is external, internal and both.
    """
    for column in x:
        _check_axis(cells, column)
    settings = [*SETTINGS, *recipe_columns(cells)]
    if has_times(cells):
        settings.append("time")
    derived = [column for column in x if column not in settings]
    cells = zealots.without_zealots(cells.reset_index(drop=True))
    cells = average_over_draws(_with_doubts(cells), derived)
    # Where only one colour can win, the theory has nothing to say, and gives 0.
    times = cells.filter(_PREDICTED_TIMES)
    cells[times.columns] = times.mask(times.eq(0).mul(cells.is_doubtful, axis=0))
    is_placed = np.isfinite(cells[list(x)].astype(float)).all(axis=1)
    if not is_placed.any():
        raise InputError(f"x: no cell has a value of {' and '.join(x)}, so that cannot be the axis")
    cells = cells[is_placed].reset_index(drop=True)
    for column in x:
        cells[column] = merge_close_values(cells[column])
    words = settings_text.settings_as_text(cells)
    axes = list(x) or list(filter(None, [_most_varied_column(cells, words)]))

    series: list[str] = []
    # A start's place on the axis goes by its text, since rounding moves its number with N.
    places = {f"place {n}": words[k] if k in STARTS else cells[k] for n, k in enumerate(axes)}
    places["place"] = 0

    def add_if_needed(key: str) -> None:
        """Split the series by this setting, if that tells apart cells which share a place."""
        placed, known = words.assign(**places), [*places, *series]
        if placed.duplicated([*known, key]).sum() < placed.duplicated(known).sum():
            series.append(key)

    varying = [k for k in words if k not in (*STARTS, "m", *axes) and words[k].nunique() > 1]
    # A column such as e/i stands for the settings from which it was worked out.
    series += [key for key in varying if not derived or key in ("model", "method", "time")]
    if not derived and not {*axes} & {*STARTS, "m"}:  # one curve of theory has one start
        series += [key for key in STARTS[:2] if words[key].nunique() > 1]
    # Other settings are added only if needed. `both` comes last, as it may follow from the rest.
    for key in [*sorted(varying + STARTS[:2], key=lambda key: words[key].nunique()), STARTS[2]]:
        add_if_needed(key)
    for key in _OF_JOINED_TABLES:
        if key in cells and key not in words and cells[key].nunique() > 1:
            words[key] = settings_text.column_as_text(cells[key])
            add_if_needed(key)
    # Against time, a series is one cell, so two cells are confused even at different times.
    apart_by = ["place"] if axes == ["time"] and "cell" in cells else [*places]
    faults = _faults(cells, words.assign(**places)[[*apart_by, *series]])
    notes = [note for note, _ in faults]
    if any(settings_text.is_mean(cells, key).any() for key in axes):
        notes.append("each point stands at the mean of its realisations, which differ on the axis")
    along = axes[0] if axes else None
    is_unrelated = series and len(words.drop_duplicates(series)) == len(cells)
    if along and is_unrelated and not x and len(cells) <= MOST_NAMED_CELLS:
        series, along, notes = [*series, along], None, notes[: len(faults)]
    advice = [advice for _, advice in faults]
    return Arrangement(cells, words, along, series, int((~is_placed).sum()), notes, advice)


def _faults(cells: pd.DataFrame, looks: pd.DataFrame) -> list[tuple[str, str]]:
    """Return a line for the key and advice for the user, for each thing wrong with the table.

    `looks` has each cell's place on the axis and its series. Cells that agree in these look alike.
    """
    faults = []
    if "lacks_draws" in cells and cells.lacks_draws.any():
        faults.append(_LACKS_DRAWS)
    # The column `cell` is a name that differs between any two cells. One cell may well come twice.
    is_repeated = looks.assign(cell=cells.get("cell", cells.index)).duplicated()
    if (looks.duplicated() & ~is_repeated).any():
        faults.append(_LOOK_ALIKE)
    return faults


def _check_axis(cells: pd.DataFrame, column: str) -> None:
    numeric = [name for name in cells.select_dtypes("number") if isinstance(name, str)]
    if column in cells and column not in numeric:
        raise InputError(f"x: the column {column} must hold numbers")
    if column not in numeric:
        raise InputError(f"x: {column!r} cannot be the axis; {suggestion(column, numeric)}")


def _with_doubts(cells: pd.DataFrame) -> pd.DataFrame:
    """Return the cells with a column `is_doubtful`, for those whose predicted times are.

    Tables of earlier releases have no caution. For them, we apply its rule to the allowance.
    """
    stated = cells.reindex(columns=["theory_caution", "theory_allowance", "theory_mean"])
    has_caution = stated.theory_caution.astype(object).fillna("") != ""
    is_vague = stated.theory_allowance.astype(float) > stated.theory_mean.astype(float) / 2
    return cells.assign(is_doubtful=has_caution | is_vague)


def _prediction_notes(cells: pd.DataFrame) -> list[str]:
    """Return a line that counts the doubtful predictions, and one that counts the missing.

    In `notes`, each line's pattern has the cells that it applies to, and the words for all of them.
    """
    times = cells.filter(_PREDICTED_TIMES)
    is_missing = times.isna().all(axis=1) & (not times.empty)
    notes = {
        "the predicted times are doubtful for {}": (cells.is_doubtful & ~is_missing, "every cell"),
        "no time is predicted for {}": (is_missing, "any cell"),
    }
    return [
        note.format(whole if is_so.all() else f"{is_so.sum():,} of {len(cells):,} cells")
        for note, (is_so, whole) in notes.items()
        if is_so.any()
    ]


def _most_varied_column(cells: pd.DataFrame, words: pd.DataFrame) -> str | None:
    """Return the setting with the most values, or None if no setting can serve as an axis.

    `words` has each cell's settings as text. `STARTS` is external, internal and both, for which m,
    the influence of the red opinions, may stand.
    """
    counts = {key: words[key].nunique() for key in (*SYSTEM, *STARTS) if key in words}
    starts = [key for key in STARTS if counts[key] > 1]
    # A rate that differs between agents has no single value to plot against.
    spreads = cells.reindex(columns=[f"{key}_spread" for key in SYSTEM]).gt(0).any()
    varying = {key: counts[key] for key in SYSTEM if key in counts and not spreads[f"{key}_spread"]}
    numbers = cells[list(recipe_columns(cells))].select_dtypes("number").dropna(axis=1)
    varying |= numbers.nunique().to_dict()
    varying |= words.filter(ZEALOTS).nunique().to_dict()
    # m says nothing of the start if zealots decide the end, and too little before the end.
    is_early = has_times(cells) and np.isfinite(cells.time).any()
    if starts and (is_early or zealots.count_zealots(cells).any()):
        varying[starts[0]] = counts[starts[0]]
    elif "network" in cells and starts:  # on a network, only m sums up a start in one number
        varying["m"] = max(counts[key] for key in starts)
    elif starts[:2] == STARTS[:2]:
        varying["m"] = cells.m.nunique()
    elif starts:
        varying[starts[0]] = counts[starts[0]]
    along = max(varying, key=varying.__getitem__)
    return along if varying[along] > 1 and cells[along].notna().all() else None
