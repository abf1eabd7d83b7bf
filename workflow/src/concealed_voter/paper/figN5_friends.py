"""Figure N5: the CVM's slow-down when friends also copy each other in private."""

from functools import partial

from concealed_voter.paper.shared.cells import equal_layers, network_study, runs_key, single
from concealed_voter.paper.shared.deferred import DataFrame, Figure, key_entry, np, parts, style
from concealed_voter.paper.shared.networks import ANCESTRY
from concealed_voter.study.options import NETWORK, parse_positive
from concealed_voter.study.requests import Option, Request
from concealed_voter.study.schema import Section
from concealed_voter.study.study import Study
from concealed_voter.support.number import parse_whole
from concealed_voter.theory.formulas import entropy, tau_cvm, tau_friends

# The name begins with "paper.", because a user's own study may be called figure5.
STUDY = "paper.n5"
KEYS = {
    "figure5": Section(
        "Figure N5: the slow-down on the complete graph, if friends copy each other in private.",
        **single(*"cei", agents="200"),
        f=Option(NETWORK["f"].help, parse_positive, "[0.01, 0.03, 0.1, 0.3, 1, 3]", varies=True),
        circles=Option(
            "the sizes of circles of friends, beside the case in which all are friends",
            partial(parse_whole, minimum=2),
            "[20, 5, 2]",
            varies=True,
        ),
        runs=runs_key("2000"),
    )
}


def make_study(config: Request) -> Study:
    own = config["networks"]["figure5"]
    study, add = network_study(STUDY, own, config)
    complete, place = [f"complete(agents={own['agents']})"], own.place("agents")
    rates = Request({key: own[key] for key in "ceif"}, lambda *_: own.place())
    add(equal_layers(rates), complete, place, label="everybody")
    for size in own["circles"]:
        grid = equal_layers(rates, friends=f"circles(size={size})")
        add(grid, complete, place, label=f"circles of {size}")
    return study


def draw(cells: DataFrame) -> Figure:
    figure = Figure(figsize=(style.COLUMN, 3.7))
    panel = figure.subplots()
    c, e, i, agents = cells[["c", "e", "i", "agents"]].iloc[0]
    key = []
    by_friends = cells.groupby("label", sort=False)
    for (label, series), look in zip(by_friends, parts.looks(), strict=False):
        basic = agents / c * series.m.map(entropy)
        parts.points(panel, series.f, series["mean"] / basic, series.mean_se / basic, look)
        who = "pairs" if label == "circles of 2" else label
        key.append(key_entry(f"friends: {who}", mfc="white", **look))
    f = np.geomspace(cells.f.min() / 1.5, cells.f.max() * 1.5, 200)
    lines = {
        "closed form, everybody": (tau_friends(c, e, i, f), {"color": style.BLUE}),
        "no friends, eq. (31)": (0 * f + tau_cvm(c, e, i), {"color": "black", "ls": "--"}),
        "basic voter model": (0 * f + 1, {"color": "black", "ls": ":"}),
    }
    for label, (slowdown, look) in lines.items():
        key += panel.plot(f, slowdown, linewidth=0.8, label=label, **look)
    panel.set(
        xscale="log", xmargin=0, xlabel=r"rate $f\,$ of copying a friend in private", ylim=(0, None)
    )
    panel.xaxis.set_major_formatter("{x:g}")
    panel.set(ylabel=r"slow-down $\mu\,c\,/\,[N\,H(m)]$")
    panel.set_title(f"$N$ = {agents:.0f}, {style.rates_text(c, e, i)}")
    title = f"Symbols: {ANCESTRY}"
    figure.legend(handles=key, title=title, loc="outside lower center", ncols=2)
    return figure
