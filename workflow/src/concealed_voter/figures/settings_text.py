"""The settings of a study's cells as text, for the title and the key of its figure."""

import re

import pandas as pd

from concealed_voter.figures import style
from concealed_voter.figures.parts import network_name
from concealed_voter.figures.style import SYMBOLS
from concealed_voter.support.errors import in_words
from concealed_voter.support.recipes import is_recipe, recipe_arguments

STARTS = ["external", "internal", "both"]


def recipe_columns(cells: pd.DataFrame) -> dict[str, tuple[str, str]]:
    """Return the columns that hold an argument of a recipe, such as `links`.

    Each maps to the option that has the recipe and to the argument's name there, such as
    ("network", "links").
    """
    found = {}
    if "network" not in cells:
        return {}
    texts = cells.reindex(columns=["network", "friends", "label"]).drop_duplicates()
    for network, friends, label in texts.itertuples(index=False):
        drawn_rates = re.findall(r"(\w) ~ ([^;]*)", label)
        for option, recipe in [("network", network), ("friends", friends), *drawn_rates]:
            for name in recipe_arguments(recipe) if isinstance(recipe, str) else ():
                column = f"{name}_of_{option}" if f"{name}_of_{option}" in cells else name
                if column in cells and column not in ("agents", "mean"):
                    found[column] = option, name
    return {column: found[column] for column in cells if column in found}


def settings_as_text(cells: pd.DataFrame) -> pd.DataFrame:
    """Return a table of each cell's settings as a key would name them, such as "$e$ = 1/4".

    What a cell's model lacks is blank.
    """
    words = pd.DataFrame({"model": cells.model.str.upper()})
    arguments = recipe_columns(cells)
    if "network" in cells:
        words["network"] = [_graph_name(each, "network", arguments) for each in cells.network]
    words["agents"] = "$N$ = " + cells.agents.astype(str)
    rates = "ceif" if "f" in cells and (cells.f > 0).any() else "cei"
    needed = [*rates, *(f"{rate}_spread" for rate in rates), "label", "network"]
    rows = cells[[name for name in needed if name in cells]].to_dict("records")
    for rate in rates:
        words[rate] = [_rate_text(rate, cell, arguments) for cell in rows]
    if "friends" in cells:
        words["friends"] = cells.friends.map(
            lambda each: f"friends: {_graph_name(each, 'friends', arguments)}", na_action="ignore"
        )
    for column in (*arguments, *{"placement"} & {*cells}):
        words[column] = [setting_text(column, value) for value in cells[column]]
    for key in STARTS:
        words[key] = _start_text(cells, key)
    words["m"] = f"$m$ = {cells.m[0]:.3g}" if cells.m.nunique() == 1 else None
    return words.assign(method=cells.method + " method") if "method" in cells else words


def _graph_name(recipe: str, option: str, arguments: dict[str, tuple[str, str]]) -> str:
    return network_name(_shared_part_of_recipe(recipe, option, arguments))


def _shared_part_of_recipe(recipe: str, option: str, arguments: dict[str, tuple[str, str]]) -> str:
    """Return the recipe without the arguments that have columns of their own."""
    if not is_recipe(recipe) or recipe.startswith("file "):
        return recipe
    given = recipe_arguments(recipe).items()
    kept = [f"{name}={value}" for name, value in given if (option, name) not in arguments.values()]
    return f"{recipe.partition('(')[0]}({', '.join(kept)})"


def setting_text(column: str, value: object) -> str | None:
    shown = f"{value:g}" if isinstance(value, float) else value
    return None if pd.isna(value) else style.as_text(f"{column.replace('_', ' ')} {shown}")


def _rate_text(rate: str, cell: dict, arguments: dict[str, tuple[str, str]]) -> str | None:
    """Return a rate as text: its recipe, its one value, or its mean and spread among the agents."""
    if pd.isna(cell[rate]):
        return None
    if recipe := re.search(rf"\b{rate} ~ ([^;]*)", cell["label"] if "network" in cell else ""):
        shown = _shared_part_of_recipe(recipe[1], rate, arguments)
        return f"{SYMBOLS[rate]} ~ {style.as_text(shown, 40)}"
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
    return shares.map(lambda share: f"{SYMBOLS[key]} = {share:.4g}", na_action="ignore")


def rounding_note(cells: pd.DataFrame, words: pd.DataFrame, *, shows_m: bool) -> str:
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
