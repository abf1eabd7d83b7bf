"""What Figures 2 and 4 share: each shows one run in state space."""

from typing import Any

from concealed_voter.paper.shared.cells import Trace, cells_of, single
from concealed_voter.paper.shared.deferred import DataFrame, Figure, key_entry, style
from concealed_voter.study.cost import SECONDS_PER_PLAIN_EVENT, predicted_events
from concealed_voter.study.requests import Option, Request
from concealed_voter.study.schema import Section
from concealed_voter.support.number import parse_count

# The initial phase lasts this many relaxation times 1/(e + i); 5 % of the gap is then left.
INITIAL_PHASE = 3
START: dict[str, Any] = {
    "marker": "*",
    "markersize": 8,
    "color": "black",
    "markerfacecolor": "white",
}
_END: dict[str, Any] = {"marker": "s", "markersize": 4.5, "color": "black"}


def section(doc: str, **start: str) -> Section:
    every = Option("draw the state after this many updates", parse_count, "10")
    return Section(doc, **single(*"cei", agents="200", **start), every=every)


def trace(key: str, model: str, config: Request) -> Trace:
    own = config[key]
    cell = cells_of(own, model=model)[0]
    settings = {"cell": cell.to_record(), "seed": config["seed"], "every": own["every"]}
    seconds = predicted_events(cell) * SECONDS_PER_PLAIN_EVENT
    return Trace(f"{key}_trajectory", config.place(key), settings, seconds)


def draw_run(
    figure: Figure, panel: Any, path: DataFrame, layers: list[str], curve: str, *more: Any
) -> None:
    """Draw the run in the coordinates `layers`. Its key also names the `curve`, and has `more`."""
    first = path.iloc[0]
    early = path.time <= INITIAL_PHASE / (first.e + first.i)
    later = path.loc[~early, layers].drop_duplicates()
    panel.plot(*later.T.to_numpy(), ".", color=style.SKY, markersize=1.8, zorder=2, rasterized=True)
    panel.plot(
        *path.loc[early, layers].T.to_numpy(), ".", color=style.BROWN, markersize=2.8, zorder=4
    )
    panel.plot(*path[layers].head(1).T.to_numpy(), zorder=5, clip_on=False, **START)
    panel.plot(*path[layers].tail(1).T.to_numpy(), zorder=5, clip_on=False, **_END)
    key = [
        key_entry(
            f"initial phase, $t \\leq {INITIAL_PHASE}/(e + i)$", marker=".", color=style.BROWN
        ),
        key_entry("later", marker=".", color=style.SKY),
        *more,
        key_entry(curve),
        key_entry("start", **START),
        key_entry("consensus", **_END),
    ]
    place: Any = "outside lower center" if figure.get_layout_engine() else "lower center"
    every = path["update"].head(2).max()
    title = f"dots: the state after every {f'{every} updates' if every > 1 else 'update'}"
    figure.legend(handles=key, title=title, loc=place, ncols=2)
    rates = style.rates_text(first.c, first.e, first.i)
    figure.suptitle(f"{first.model.upper()}, $N$ = {first.agents}, {rates}")
