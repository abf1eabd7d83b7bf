"""Bring a user's table, however it was joined, indexed or converted, into the form for figures."""

from collections.abc import Iterable
from decimal import Decimal
from numbers import Real

import numpy as np
import pandas as pd

from concealed_voter.figures.parts import HOW_TO_LABEL
from concealed_voter.figures.paths import PATH_COLUMNS, suits_histogram
from concealed_voter.study.columns import NETWORK_SUMMARY, SUMMARY, describe
from concealed_voter.support.errors import InputError, warn_user

_STATE = [name for name in PATH_COLUMNS if name != "m"]  # m jumps where the rates change
_OF_STUDIES = (*SUMMARY, *NETWORK_SUMMARY)


def plain_table(table: pd.DataFrame) -> pd.DataFrame:
    """Return a copy with NumPy's types, in which named levels of the index are columns too."""
    if table.empty:
        raise InputError("table: it has no rows")
    if table.columns.nlevels > 1:
        raise InputError("table: its columns have several levels; give it a row for each cell")
    if len(twice := table.columns[table.columns.duplicated()]):
        raise InputError(f"table: it has more than one column {twice[0]}; join tables by rows")
    columns = {name: _as_numpy(column) for name, column in table.items()}
    for level, name in enumerate(table.index.names):
        if name is not None and name not in columns:
            columns[name] = _as_numpy(pd.Series(table.index.get_level_values(level)))
    plain = pd.DataFrame(columns, table.index.set_names([None] * table.index.nlevels))
    return _with_attrs(plain, table)


def _with_attrs(table: pd.DataFrame, source: pd.DataFrame) -> pd.DataFrame:
    """Return the table with what its source states about itself, which pandas often drops."""
    table.attrs = source.attrs
    return table


def _as_numpy(column: pd.Series) -> np.ndarray:
    """Return a column as an array with NaN for blanks, and as floats if it holds only numbers."""
    if isinstance(column.dtype, np.dtype) and column.dtype != object:
        return column.to_numpy()
    values = column.astype(object).where(column.notna(), np.nan).infer_objects()
    if values.dtype == object and all(isinstance(each, Real | Decimal) for each in values):
        return values.to_numpy(float)
    return values.to_numpy()


def check_columns(table: pd.DataFrame, *texts: str, numbers: Iterable[str]) -> None:
    if missing := [name for name in (*texts, *numbers) if name not in table]:
        raise InputError(f"table: it lacks columns that the figure needs: {', '.join(missing)}")
    for name in numbers:
        if not pd.api.types.is_numeric_dtype(table[name]):
            raise InputError(f"table: the column {name} must hold numbers")


def check_filled(table: pd.DataFrame, *names: str) -> None:
    for name in names:
        if table[name].isna().any():
            raise InputError(f"table: the column {name} has blanks; are two kinds of table joined?")


def texts(table: pd.DataFrame, name: str) -> pd.Series:
    """Return a column as the text that was written, even if the table was read from a CSV file.

    `pandas.read_csv` takes blank text for NaN, and keeps the apostrophe that we put before text
    which a spreadsheet would take for a formula.
    """
    values = table.get(name, pd.Series("", table.index))
    return values.astype(object).fillna("").map(str).str.removeprefix("'")


def labels(table: pd.DataFrame, index: pd.Index, *columns: str) -> list[str]:
    """Return what names each row's series: these columns, and the keys of `pandas.concat`.

    The keys are the outer levels of the user's `index`, unless they are columns of ours.
    """
    names = [texts(table, column).tolist() for column in columns]
    for level, name in enumerate(index.names[:-1]):
        if name not in (*PATH_COLUMNS, "agent") and not describe(str(name), _OF_STUDIES):
            start = "" if name is None else f"{name} "
            names.append([f"{start}{key}" for key in index.get_level_values(level)])
    return [", ".join(filter(None, row)) for row in zip(*names, strict=True)]


def pooling_notes(runs: pd.DataFrame) -> list[str]:
    """Warn if a series has a run's number twice, and return the line for the key."""
    return _pooled() if "run" in runs and runs.duplicated(["label", "run"]).any() else []


def _pooled() -> list[str]:
    warn_user(
        "table: it joins several tables, whose runs are pooled; that is right only for one cell "
        f"with different seeds. To compare cells, name them, as in {HOW_TO_LABEL}"
    )
    return ["the runs of several tables are pooled, as if they were of one cell"]


def path_table(table: pd.DataFrame, others: list[str]) -> tuple[pd.DataFrame, list[str]]:
    """Return a trajectory's fractions and `others`, with a number for each run, and notes.

    Every table counts its runs from 0, so in joined tables several runs share a number.
    """
    others = [
        name for name in table.select_dtypes("number").filter(others) if name not in PATH_COLUMNS
    ]
    if "agent" in table:
        table = _with_attrs(_fractions_of_agents(table, others), table)
    check_columns(table, numbers=PATH_COLUMNS)
    check_filled(table, "run", "time", "external")
    rows = table[[*PATH_COLUMNS, "label", *others]].reset_index(drop=True)
    is_long_run = np.isinf(rows.time)
    if is_long_run.any() and not is_long_run.all():
        raise InputError("table: it mixes the long run with finite times; plot each kind")
    if is_long_run.all() or suits_histogram(rows):
        return rows, pooling_notes(rows)
    levels = [table.index.get_level_values(level) for level in range(table.index.nlevels)]
    innermost = next((each for each in levels[::-1] if list(each) != list(rows.time)), rows.index)
    has_row_numbers = innermost.dtype.kind == "i" and innermost.nunique() > rows.run.nunique()
    index = pd.Series(innermost if has_row_numbers or rows.time.nunique() == 1 else rows.index)
    rows["run"] = rows.groupby(["label", "run"], sort=False).ngroup()
    # A run number that has a time or a row number twice may stand for more than one run.
    is_joined = rows.duplicated(["run", "time"]) | rows.assign(at=index).duplicated(["run", "at"])
    part = pd.Series(0, rows.index)
    for _, run in rows[rows.run.isin(rows.run[is_joined])].groupby("run"):
        part[run.index] = _source_tables(run, index[run.index])
    lacks = rows[["internal", "hypocrites"]].isna()
    is_mixed = (lacks.groupby(rows.label).nunique() > 1).any(axis=None)
    rows["run"] = rows.groupby([part, "run"]).ngroup()
    # A line through either value of m would show a slope in the place of its jump.
    jumps = rows.groupby(["run", "time"]).m.transform("nunique") > 1
    rows["m"] = rows.m.mask(jumps.groupby([rows.label, rows.time]).transform("any"))
    return rows.drop_duplicates(_STATE, keep="last"), _pooled() if part.any() or is_mixed else []


def _source_tables(run: pd.DataFrame, index: pd.Series) -> pd.Series | int:
    """Return the number of the joined table that each row is from, for rows of one run number.

    A new table starts wherever the first time comes again or, if it never does, wherever time steps
    back. If that gives no consistent runs, the rows were shuffled, and are refused.
    """
    times = run.time
    starts = times == times.iloc[0]
    parts = (starts if starts.sum() > 1 else times.diff() < 0).cumsum()
    has_lone_rows = parts.value_counts().min() == 1
    if run.drop_duplicates(_STATE).time.is_unique and times.nunique() > 1:
        restarts, repeats = (index.diff() <= 0).sum(), times.duplicated().sum()
        if times.is_monotonic_increasing and (starts.sum() == 1 or restarts <= repeats):
            return 0  # stretches of one run, which follow each other
        if has_lone_rows and not restarts:
            return 0  # one run, in which a time was asked for twice
    is_mixed = run.assign(part=parts).drop_duplicates().duplicated(["part", "time"]).any()
    is_too_many = parts.nunique() > max(times.value_counts().max(), index.value_counts().max())
    if is_mixed or is_too_many or (has_lone_rows and times.nunique() > 1):
        raise InputError(
            "table: several runs have one number, and their rows are mixed; name each table, as "
            f"in {HOW_TO_LABEL}, or number the runs anew; if they are stretches, sort them by time"
        )
    return parts - parts.min()


def _fractions_of_agents(agents: pd.DataFrame, others: list[str]) -> pd.DataFrame:
    """Return the fractions among the table's agents. m is blank, as it needs their influences."""
    check_columns(agents, numbers=PATH_COLUMNS[:4])
    agents = agents.reset_index(drop=True)
    public, private = agents.external.astype(float), agents.internal.astype(float)
    shares = {"external": public, "internal": private, "both": public * private}
    shares |= {"hypocrites": (public - private).abs(), "m": public * np.nan, **agents[others]}
    keys = [agents.label, agents.run, agents.time]
    copy = agents.groupby([*keys, "agent"]).cumcount()  # joined tables repeat their rows
    means = pd.DataFrame(shares).groupby([*keys, copy], sort=False).mean()
    return means.droplevel(3).reset_index()
