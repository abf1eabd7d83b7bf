"""Bring a user's table, however it was joined, indexed or converted, into the form for figures."""

from collections.abc import Iterable
from decimal import Decimal
from numbers import Real

import numpy as np
import pandas as pd

from concealed_voter.figures.paths import PATH_COLUMNS, suits_histogram
from concealed_voter.support.errors import InputError
from concealed_voter.support.user_warnings import warn_user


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


def path_table(table: pd.DataFrame) -> pd.DataFrame:
    """Return a trajectory's fractions, with a number of its own for each run.

    Every table from `trajectory` counts its runs from 0, so in joined tables several runs share a
    number. They are told apart by the index where it can, and else by the order of their times.

    In the `attrs` of the result, "is_joined" marks draws from the long run that come from several
    tables.
    """
    if "agent" in table:
        table = _with_attrs(_fractions_of_agents(table), table)
    check_columns(table, numbers=PATH_COLUMNS)
    check_filled(table, "run", "time", "external")
    rows = table[list(PATH_COLUMNS)].reset_index(drop=True)
    is_long_run = np.isinf(rows.time)
    if is_long_run.any() and not is_long_run.all():
        raise InputError("table: it mixes the long run with finite times; plot each kind")
    if (rows[["internal", "hypocrites"]].isna().nunique() > 1).any():
        mixed = "it mixes models, as only some rows have private opinions or hypocrites"
        if is_long_run.all():
            raise InputError(f"table: {mixed}; plot each by itself")
        warn_user(f"table: {mixed}, and their runs are pooled; plot each by itself")
    # `pandas.concat(keys=…)` says which table a row came from, and a plain one repeats the index.
    levels = [table.index.get_level_values(level) for level in range(table.index.nlevels)]
    *keys, innermost = [each for each in levels if list(each) != list(rows.time)] or [rows.index]
    if is_long_run.all():
        has_keys = any(key.nunique() > 1 and list(key) != list(rows.run) for key in keys)
        if has_keys or not rows.run.is_unique:
            rows.attrs = rows.attrs | {"is_joined": True}
            warn_user(
                "table: it joins several tables, whose runs are pooled into one distribution; "
                "that is right only for one cell with different seeds, so plot each cell by itself"
            )
    if is_long_run.all() or suits_histogram(rows):
        return rows
    rows["run"] = rows.groupby([*keys, "run"], sort=False, dropna=False).ngroup()
    has_row_numbers = innermost.dtype.kind == "i" and innermost.nunique() > rows.run.nunique()
    index = pd.Series(innermost if has_row_numbers or rows.time.nunique() == 1 else rows.index)
    # A run number that has a time or a row number twice stands for more than one run.
    is_joined = rows.duplicated(["run", "time"]) | rows.assign(at=index).duplicated(["run", "at"])
    part = pd.Series(0, rows.index)
    for _, run in rows[rows.run.isin(rows.run[is_joined])].groupby("run"):
        part[run.index] = _source_tables(run, index[run.index])
    rows["run"] = rows.groupby([part, "run"]).ngroup()
    return rows.drop_duplicates()


def _source_tables(run: pd.DataFrame, index: pd.Series) -> pd.Series | int:
    """Return the number of the joined table that each row is from, for rows of one run number.

    A new table starts wherever the first time comes again or, if it never does, wherever time steps
    back. If that gives no consistent runs, the rows were shuffled, and are refused.

    `run` holds those rows, and `index` their row numbers in the tables that they came from. If they
    are a single run after all, the result is 0.
    """
    times = run.time
    starts = times == times.iloc[0]
    parts = (starts if starts.sum() > 1 else times.diff() < 0).cumsum()
    has_lone_rows = parts.value_counts().min() == 1
    is_consistent = run.drop_duplicates().time.is_unique
    if has_lone_rows and is_consistent and index.is_unique and index.is_monotonic_increasing:
        return 0  # one run, in which a time was asked for twice
    is_mixed = run.assign(part=parts).drop_duplicates().duplicated(["part", "time"]).any()
    is_too_many = parts.nunique() > max(times.value_counts().max(), index.value_counts().max())
    if is_mixed or is_too_many or (has_lone_rows and times.nunique() > 1):
        raise InputError(
            "table: several runs have one number, and their rows are mixed; join the tables with "
            "pandas.concat(tables, keys=range(len(tables))), or number the runs anew"
        )
    return parts


def _fractions_of_agents(agents: pd.DataFrame) -> pd.DataFrame:
    """Return the fractions among the table's agents. m is blank, as it needs their influences.

    `agents` has a row for each run, time and agent. The result has one for each run and time.
    """
    check_columns(agents, numbers=PATH_COLUMNS[:4])
    agents = agents.reset_index(drop=True)
    public, private = agents.external.astype(float), agents.internal.astype(float)
    shares = {"external": public, "internal": private, "both": public * private}
    shares |= {"hypocrites": (public - private).abs(), "m": public * np.nan}
    copy = agents.groupby(["run", "time", "agent"]).cumcount()  # joined tables repeat their rows
    means = pd.DataFrame(shares).groupby([agents.run, agents.time, copy], sort=False).mean()
    return means.droplevel(2).reset_index()
