"""The settings of a study's cells as text, for the title and the key of its figure."""

import math
import re

import pandas as pd

from concealed_voter.figures import style, zealots
from concealed_voter.figures.parts import has_times, network_name
from concealed_voter.figures.style import SYMBOLS
from concealed_voter.support.errors import in_words
from concealed_voter.support.recipes import is_recipe, recipe_arguments

STARTS = ["external", "internal", "both"]
_WIDEST_ROUNDING = 0.1 + 1e-12  # starts that lie further apart cannot go by one value


def recipe_columns(cells: pd.DataFrame) -> dict[str, tuple[str, str]]:
    """Return the columns that hold an argument of a recipe, such as `links`.

    Each maps to the option that has the recipe and to the argument's name there, such as
    ("network", "links").

    A recipe is a text such as `two_cliques(agents=40, links=3)`. Those of drawn rates stand in the
    label, as in "c ~ gamma(…)".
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

    The table has a row for each cell and a column for each setting. `arguments` has the columns
    that hold an argument of a recipe, such as the `links` of a network.
    """
    words = pd.DataFrame({"model": cells.model.str.upper()})
    arguments = recipe_columns(cells)
    if "network" in cells:
        words["network"] = [_graph_name(each, "network", arguments) for each in cells.network]
    words["agents"] = [f"$N$ = {round(agents, 1):.10g}" for agents in cells.agents]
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
        words[column] = column_as_text(cells[column])
    if "network" in cells:  # the rates that a label names are among the settings already
        labels = cells.label.str.replace(r"\b[ceif] ~ [^;]*(; )?", "", regex=True).str.strip("; ")
        if labels.any():
            words["label"] = column_as_text(labels)
    words = words.assign(**zealots.zealots_as_text(cells))
    for key in STARTS:
        words[key] = _start_text(cells, key)
    unequal = [rate for rate in "cf" if rate in words and _differs_between_agents(cells, rate)]
    for key in (*unequal, *STARTS):
        if zealots.follows_from_zealots(cells, words, key):
            words[key] = None
    words["m"] = f"$m$ = {cells.m[0]:.3g}" if cells.m.nunique() == 1 else None
    for key in words.filter(SYMBOLS).dropna(axis=1, how="all"):
        words[key] = _marked_if_approximate(cells, words[key])
    if has_times(cells):
        words["time"] = [_time_text(time) for time in cells.time]
    return words.assign(method=cells.method + " method") if "method" in cells else words


def is_mean(cells: pd.DataFrame, key: str) -> pd.Series:
    """Return for each cell whether this setting is a mean over realisations that differ in it."""
    return cells.filter([f"least_{key}", f"least_{key}_spread"]).notna().any(axis=1)


def _marked_if_approximate(cells: pd.DataFrame, texts: pd.Series) -> pd.Series:
    """Return a setting's texts, with ≈ for = in each that stands for several values on networks.

    `texts` has one for each cell, and is named after the setting. A text stands for several values
    if it is a mean over realisations, or a start that rounding has moved. A range stays as it is.
    """
    key = str(texts.name)
    is_approximate = is_mean(cells, key)
    if key in STARTS and "network" in cells:
        is_approximate |= cells[key].groupby(texts).transform("nunique") > 1
    single = (text for text in texts[is_approximate].dropna() if " to " not in text)
    marked = {text: text.replace("$ = ", "$ ≈ ", 1) for text in single}
    return texts.map(lambda text: marked.get(text, text))


def column_as_text(values: pd.Series) -> list[str | None]:
    """Return texts such as "seed 2" for a column. A label stands by itself."""
    if values.name == "label":
        return [style.as_text(label, 100) or "no label" for label in values]
    return [_setting_text(str(values.name), value) for value in values]


def _time_text(time: float) -> str:
    return "in the long run" if time == math.inf else f"$t$ = {time:.10g}"


def _differs_between_agents(cells: pd.DataFrame, rate: str) -> bool:
    return f"{rate}_spread" in cells and bool((cells[f"{rate}_spread"] > 0).any())


def _graph_name(recipe: str, option: str, arguments: dict[str, tuple[str, str]]) -> str:
    return network_name(_shared_part_of_recipe(recipe, option, arguments))


def _shared_part_of_recipe(recipe: str, option: str, arguments: dict[str, tuple[str, str]]) -> str:
    """Return the recipe without the arguments that have columns of their own."""
    if not is_recipe(recipe) or recipe.startswith("file "):
        return recipe
    given = recipe_arguments(recipe).items()
    kept = [f"{name}={value}" for name, value in given if (option, name) not in arguments.values()]
    return f"{recipe.partition('(')[0]}({', '.join(kept)})"


def _setting_text(column: str, value: object) -> str | None:
    shown = f"{value:g}" if isinstance(value, float) else value
    return None if pd.isna(value) else style.as_text(f"{column.replace('_', ' ')} {shown}")


def _rate_text(rate: str, cell: dict, arguments: dict[str, tuple[str, str]]) -> str | None:
    """Return a rate as text: its recipe, its one value, or its mean and spread among the agents.

    `cell` is a row of the table. A recipe, such as `gamma(…)`, is shown without the `arguments`
    that have columns of their own.
    """
    if pd.isna(cell[rate]):
        return None
    if "network" in cell and (recipe := re.search(rf"\b{rate} ~ (?P<text>[^;]*)", cell["label"])):
        shown = _shared_part_of_recipe(recipe["text"], rate, arguments)
        return f"{SYMBOLS[rate]} ~ {style.as_text(shown, 40)}"
    if not cell.get(f"{rate}_spread", 0) > 0:
        return f"{SYMBOLS[rate]} = {style.number_text(cell[rate])}"
    return f"{SYMBOLS[rate]} = {cell[rate]:.3g} ± {cell[f'{rate}_spread']:.0%}"


def _start_text(cells: pd.DataFrame, key: str) -> pd.Series:
    """Return each cell's start as text, which is the same for starts that differ by rounding.

    Rounding to whole agents moves a start with N, so each goes by its value at the largest N.
    Among very few agents it moves a start far, and the text then gives the range.

    `key` is external, internal or both. Starts at different N are matched by their rank, and
    `slack` is how far rounding can have moved one from its match.
    """
    shares, sizes = cells[key].astype(float), _agents_with_a_start(cells)
    by_size = shares.groupby(sizes)
    if by_size.nunique().nunique() == 1:
        rank = by_size.rank(method="dense")
        largest = shares[sizes == sizes.max()].dropna()
        common = rank.map(dict(zip(rank[largest.index], largest, strict=True)))
        # A layer is off by half an agent at most. The overlap adds the errors of both layers.
        fewest = sizes
        if "least_agents" in cells:  # among realisations, the smallest is rounded most
            fewest = (sizes - (cells.agents - cells.least_agents).fillna(0)).clip(lower=1)
        step = 1 / fewest + 1 / fewest[sizes == sizes.max()].min()
        slack = (1.5 if key == "both" else 0.5) * step
        shares = common.where((common - shares).abs() <= slack + 1e-12, shares)
    # In a study with times, the bare symbol would be taken for the share that is drawn.
    symbol = f"{SYMBOLS[key][:-1]}(0)$" if has_times(cells) else SYMBOLS[key]
    texts = shares.map(lambda share: f"{symbol} = {share:.4g}", na_action="ignore")
    for share, own in cells[key].astype(float).groupby(shares):
        if own.max() - own.min() > _WIDEST_ROUNDING:
            texts[shares == share] = f"{symbol} = {own.min():.3g} to {own.max():.3g}"
    return texts


def _agents_with_a_start(cells: pd.DataFrame) -> pd.Series:
    """Return how many agents of each cell are not zealots, or NaN where there is none."""
    others = cells.agents - zealots.count_zealots(cells)
    return others.where(others > 0)


def rounding_note(cells: pd.DataFrame, words: pd.DataFrame, *, shows_m: bool) -> str:
    """Say that starts are whole numbers of agents, if the figure shows it, or else return "".

    It shows where one label stands for several shares, and where P(red) is drawn for one start.
    On a network, the start may have been given agent by agent, so we cannot call it rounded.

    `words` has each cell's settings as the key names them. `shows_m` says that P(red) is drawn.
    """
    layers = [key for key in STARTS[:2] if words[key].notna().any()]
    if not layers or any(is_mean(cells, key).any() for key in ("agents", *layers)):
        return ""
    is_moved = any(cells[key].nunique() > words[key].nunique() for key in layers)
    starts = cells.groupby(_agents_with_a_start(cells))[layers].first()
    has_one_start = all(words[key].nunique() == 1 for key in STARTS[:2] if cells[key].notna().any())
    if not (is_moved or (shows_m and has_one_start and len(starts) <= 3)):
        return ""
    if not has_one_start or len(starts) > 3:
        if "network" in cells:
            return "starts count whole agents, and differ a little between cells"
        return "starts are rounded to whole agents, so they differ a little between sizes"
    counts = []
    for agents, shares in starts.iterrows():
        public, private = (round(agents * share) for share in shares.dropna().iloc[[0, -1]])
        others = f" ({private} in private)" if private != public else ""
        counts.append(f"{public}{others} of {agents:.0f}")
    how = "rounded to" if is_moved and "network" not in cells else "in"
    return f"red at the start, {how} whole agents: {in_words(counts)}"
