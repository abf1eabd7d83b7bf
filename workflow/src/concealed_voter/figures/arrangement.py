"""How a study's cells are arranged in its figure: along which axis, and in which series."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from concealed_voter.figures import style
from concealed_voter.figures.parts import network_name
from concealed_voter.figures.scales import merge_close_values
from concealed_voter.figures.style import SYMBOLS
from concealed_voter.simulation.estimates import STATISTICS
from concealed_voter.support.errors import InputError, counted, in_words, suggestion
from concealed_voter.support.recipes import is_recipe, recipe_arguments

SYSTEM = ["agents", "e", "i", "c", "f"]
STARTS = ["external", "internal", "both"]
MOST_NAMED_CELLS = 30
_PREDICTED_TIMES = [f"theory_{name}" for name in (*STATISTICS, "tau") if name != "p_red"]
_OF_JOINED_TABLES = ("study", "seed", "runs")


class Arrangement(NamedTuple):
    cells: pd.DataFrame
    words: pd.DataFrame  # each cell's settings as text, and NaN for what its model lacks
    along: str | None  # None if the cells are unrelated, and so get a row each
    series: list[str]  # the settings that tell apart the cells at one place on the axis
    left_out: int  # how many cells have no place on it

    def heading(self, start: str) -> str:
        """What the simulated values are, to follow the words at the `start`."""
        cells, draws = self.cells, self.cells.get("realisations")
        if draws is not None and draws.max() > 1:
            some = "up to " * (draws.nunique() > 1)
            start += f", averaged over {some}{draws.max():.0f} realisations"
        elif "drawn" in cells and (cells.drawn.fillna("") != "").any():
            start += ", for a single draw of what is random"
        return start

    def warnings(self, statistics: Sequence[str], *, predicts_times: bool = False) -> list[str]:
        """Return a line for each thing that would mislead a reader who did not know it."""
        lines = [_rounding_note(self.cells, self.words, shows_m="p_red" in statistics)]
        if predicts_times or self.along in _PREDICTED_TIMES:
            lines += _prediction_notes(self.cells)
        if self.left_out:
            lines.append(f"not shown: {counted(self.left_out, 'cell')} with no value on the axis")
        return [line for line in lines if line]

    def constants(self) -> str:
        shown = [key for key in self.words if key not in STARTS and self.words[key].nunique() == 1]
        return ", ".join(self.words[key].dropna().iloc[0] for key in shown)

    def names(self, keys: list[str]) -> pd.Series:
        rows = self.words[[key for key in self.words if key in keys]].to_numpy()
        return pd.Series([", ".join(filter(pd.notna, row)) for row in rows], dtype=object)


def arrange(cells: pd.DataFrame, x: Sequence[str] = ()) -> Arrangement:
    """`x` names no column, one, or two for a map. With none, the axis has the most values."""
    for column in x:
        _check_axis(cells, column)
    settings = [*SYMBOLS, *recipe_columns(cells)]
    derived = [column for column in x if column not in settings]
    cells = _pooled(_with_doubts(cells.reset_index(drop=True)), derived)
    # Where only one colour can win, the theory has nothing to say, and gives 0.
    times = cells.filter(_PREDICTED_TIMES)
    cells[times.columns] = times.mask(times.eq(0).mul(cells.is_doubtful, axis=0))
    is_placed = np.isfinite(cells[list(x)].astype(float)).all(axis=1)
    if not is_placed.any():
        raise InputError(f"x: no cell has a value of {' and '.join(x)}, so that cannot be the axis")
    cells = cells[is_placed].reset_index(drop=True)
    for column in x:
        cells[column] = merge_close_values(cells[column])
    words = _words(cells)
    axes = list(x) or list(filter(None, [_busiest(cells, words)]))

    series: list[str] = []
    # A start's words do not move with N, as its number does.
    places = {f"place {n}": words[k] if k in STARTS else cells[k] for n, k in enumerate(axes)}
    places["place"] = 0

    def add_if_needed(key: str) -> None:
        placed = words.assign(**places)
        before, after = (placed.duplicated([*places, *series, *k]).sum() for k in ([], [key]))
        series.extend([key] * bool(after < before))

    varying = [k for k in words if k not in (*STARTS, "m", *axes) and words[k].nunique() > 1]
    # A column such as e/i stands for the settings from which it was worked out.
    series += [key for key in varying if not derived or key in ("model", "method")]
    if not derived and not {*axes} & {*STARTS, "m"}:  # one curve of theory has one start
        series += [key for key in STARTS[:2] if words[key].nunique() > 1]
    # Of the starts, only those that it takes: `both` may just follow from the other two.
    for key in [*sorted(varying + STARTS[:2], key=lambda key: words[key].nunique()), STARTS[2]]:
        add_if_needed(key)
    for key in _OF_JOINED_TABLES:
        if key in cells and cells[key].nunique() > 1:
            words[key] = [_argument_text(key, value) for value in cells[key]]
            add_if_needed(key)
    along = axes[0] if axes else None
    is_unrelated = series and len(words.drop_duplicates(series)) == len(cells)
    if along and is_unrelated and not x and len(cells) <= MOST_NAMED_CELLS:
        series, along = [*series, along], None
    return Arrangement(cells, words, along, series, int((~is_placed).sum()))


def _check_axis(cells: pd.DataFrame, column: str) -> None:
    numeric = [name for name in cells.select_dtypes("number") if isinstance(name, str)]
    if column in cells and column not in numeric:
        raise InputError(f"x: the column {column} must hold numbers")
    if column not in numeric:
        raise InputError(f"x: {column!r} cannot be the axis; {suggestion(column, numeric)}")


def recipe_columns(cells: pd.DataFrame) -> dict[str, tuple[str, str]]:
    """The columns that hold an argument of a recipe, each with its option and its name there."""
    found = {}
    if "network" not in cells:
        return {}
    texts = cells.reindex(columns=["network", "friends", "label"]).drop_duplicates()
    for network, friends, label in texts.itertuples(index=False):
        graphs = [("network", network)] + [("friends", friends)] * isinstance(friends, str)
        for option, recipe in [*graphs, *re.findall(r"(\w) ~ ([^;]*)", label)]:
            for name in recipe_arguments(recipe):
                column = f"{name}_of_{option}" if f"{name}_of_{option}" in cells else name
                if column in cells and column not in ("agents", "mean"):
                    found[column] = option, name
    return {column: found[column] for column in cells if column in found}


def _with_doubts(cells: pd.DataFrame) -> pd.DataFrame:
    """Return the cells with a column `is_doubtful`, for those whose predicted times are.

    Tables of earlier releases have no caution. For them, we apply its rule to the allowance.
    """
    stated = cells.reindex(columns=["theory_caution", "theory_allowance", "theory_mean"])
    has_caution = stated.theory_caution.astype(object).fillna("") != ""
    is_vague = stated.theory_allowance.astype(float) > stated.theory_mean.astype(float) / 2
    return cells.assign(is_doubtful=has_caution | is_vague)


def _prediction_notes(cells: pd.DataFrame) -> list[str]:
    """Return a line that counts the doubtful predictions, and one that counts the missing."""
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


def _pooled(cells: pd.DataFrame, axes: list[str]) -> pd.DataFrame:
    """One row for all draws of a cell, with the averages in place of the first draw's values.

    Draws stay apart if they have different places on the `axes`.
    """
    names = [name for name in cells if str(name).startswith("pooled_")]
    if "pooled_mean" not in names or (alone := cells.pooled_mean.isna()).all():
        return cells
    point = [name for name in ("label", "method", "network", "placement") if name in cells]
    point += names
    if "realisation" in cells:  # two points may have equal averages, but each has its own draw 1
        cells = cells.assign(twin=cells.groupby([*point, "realisation"], dropna=False).cumcount())
        point.append("twin")
    is_first = alone | ~cells.duplicated(point)
    axes = [name for name in axes if f"pooled_{name}" not in cells and name not in names]
    if (~is_first & ~cells.duplicated([*point, *axes])).any():
        return cells.assign(realisations=1)
    has_doubtful_draw = cells.groupby(point, dropna=False).is_doubtful.transform("any")
    cells = cells.assign(is_doubtful=cells.is_doubtful.where(alone, has_doubtful_draw))[is_first]
    # A column `spread` is a recipe's argument, and has nothing to do with `pooled_spread`.
    own = {name: name.removeprefix("pooled_") for name in names if name != "pooled_spread"}
    averages = {to: cells[name].mask(alone, cells[to]) for name, to in own.items() if to in cells}
    if "theory_t_meet" in cells and "theory_t_meet" not in axes:
        averages["theory_t_meet"] = cells.theory_t_meet.where(alone)
    return cells.assign(**averages)


def _busiest(cells: pd.DataFrame, words: pd.DataFrame) -> str | None:
    counts = {key: words[key].nunique() for key in (*SYSTEM, *STARTS) if key in words}
    starts = [key for key in STARTS if counts[key] > 1]
    # A drawn rate is no number to plot against.
    spreads = cells.reindex(columns=[f"{key}_spread" for key in SYSTEM]).gt(0).any()
    varying = {key: counts[key] for key in SYSTEM if key in counts and not spreads[f"{key}_spread"]}
    numbers = cells[list(recipe_columns(cells))].select_dtypes("number").dropna(axis=1)
    varying |= numbers.nunique().to_dict()
    if "network" in cells and starts:  # where the agents sit matters, so only m sums a start up
        varying["m"] = max(counts[key] for key in starts)
    elif starts[:2] == STARTS[:2]:
        varying["m"] = cells.m.nunique()
    elif starts:
        varying[starts[0]] = counts[starts[0]]
    along = max(varying, key=varying.__getitem__)
    return along if varying[along] > 1 and cells[along].notna().all() else None


def _words(cells: pd.DataFrame) -> pd.DataFrame:
    words = pd.DataFrame({"model": cells.model.str.upper()})
    arguments = recipe_columns(cells)
    if "network" in cells:
        words["network"] = [
            network_name(_without(each, "network", arguments)) for each in cells.network
        ]
    words["agents"] = "$N$ = " + cells.agents.astype(str)
    rates = "ceif" if "f" in cells and (cells.f > 0).any() else "cei"
    needed = [*rates, *(f"{rate}_spread" for rate in rates), "label", "network"]
    rows = cells[[name for name in needed if name in cells]].to_dict("records")
    for rate in rates:
        words[rate] = [_rate_text(rate, cell, arguments) for cell in rows]
    if "friends" in cells:
        words["friends"] = [
            f"friends: {network_name(_without(each, 'friends', arguments))}"
            if isinstance(each, str)
            else None
            for each in cells.friends
        ]
    for column in (*arguments, *{"placement"} & {*cells}):
        words[column] = [_argument_text(column, value) for value in cells[column]]
    for key in STARTS:
        words[key] = _start_text(cells, key)
    words["m"] = f"$m$ = {cells.m[0]:.3g}" if cells.m.nunique() == 1 else None
    return words.assign(method=cells.method + " method") if "method" in cells else words


def _without(recipe: str, option: str, arguments: dict[str, tuple[str, str]]) -> str:
    """The recipe without the arguments that have columns of their own."""
    if not is_recipe(recipe) or recipe.startswith("file "):
        return recipe
    kept = (
        f"{k}={v}"
        for k, v in recipe_arguments(recipe).items()
        if (option, k) not in arguments.values()
    )
    return f"{recipe.partition('(')[0]}({', '.join(kept)})"


def _argument_text(column: str, value: object) -> str | None:
    shown = f"{value:g}" if isinstance(value, float) else value
    return None if pd.isna(value) else style.as_text(f"{column.replace('_', ' ')} {shown}")


def _rate_text(rate: str, cell: dict, arguments: dict[str, tuple[str, str]]) -> str | None:
    if pd.isna(cell[rate]):
        return None
    if recipe := re.search(rf"\b{rate} ~ ([^;]*)", cell["label"] if "network" in cell else ""):
        return f"{SYMBOLS[rate]} ~ {style.as_text(_without(recipe[1], rate, arguments), 40)}"
    if not cell.get(f"{rate}_spread", 0) > 0:
        return f"{SYMBOLS[rate]} = {style.number_text(cell[rate])}"
    return f"{SYMBOLS[rate]} = {cell[rate]:.3g} ± {cell[f'{rate}_spread']:.0%}"


def _start_text(cells: pd.DataFrame, key: str) -> pd.Series:
    """Return each cell's start as text, which is the same for starts that differ by rounding.

    Rounding to whole agents moves a start with N, so each goes by its value at the largest N.
    """
    shares = cells[key].astype(float)
    by_size = shares.groupby(cells.agents)
    if by_size.nunique().nunique() == 1:
        rank = by_size.rank(method="dense")
        largest = shares[cells.agents == cells.agents.max()].dropna()
        common = rank.map(dict(zip(rank[largest.index], largest, strict=True)))
        # A layer is off by half an agent at most. The overlap adds the errors of both layers.
        slack = (1.5 if key == "both" else 0.5) * (1 / cells.agents + 1 / cells.agents.max())
        shares = common.where((common - shares).abs() <= slack + 1e-12, shares)
    return shares.map(lambda share: _share_text(key, share), na_action="ignore")


def _share_text(key: str, share: float) -> str:
    return f"{SYMBOLS[key]} = {share:.4g}"


def _rounding_note(cells: pd.DataFrame, words: pd.DataFrame, *, shows_m: bool) -> str:
    """Say that starts are whole numbers of agents, if the figure shows it, or else return "".

    It shows where one label stands for several shares, and where P(red) is drawn for one start.
    """
    layers = [key for key in STARTS[:2] if cells[key].notna().any()]
    is_moved = any(cells[key].nunique() > words[key].nunique() for key in layers)
    starts = cells.groupby("agents")[layers].first()
    has_one_start = all(words[key].nunique() == 1 for key in layers)
    if not (is_moved or (shows_m and has_one_start and len(starts) <= 3)):
        return ""
    if not has_one_start or len(starts) > 3:
        return "starts are rounded to whole agents, so they differ a little between sizes"
    counts = []
    for agents, shares in starts.iterrows():
        public, private = (round(agents * share) for share in shares.dropna().iloc[[0, -1]])
        others = f" ({private} in private)" if private != public else ""
        counts.append(f"{public}{others} of {agents}")
    how = "rounded to" if is_moved else "in"
    return f"red at the start, {how} whole agents: {in_words(counts)}"
