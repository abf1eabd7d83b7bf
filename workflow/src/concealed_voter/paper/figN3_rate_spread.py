"""Figure N3: what happens to the consensus time when the agents differ in one rate."""

from fractions import Fraction

from concealed_voter.model.parameters import parse_spread
from concealed_voter.paper.shared.cells import equal_layers, network_study, runs_key, single
from concealed_voter.paper.shared.deferred import DataFrame, Figure, key_entry, parts, style
from concealed_voter.paper.shared.networks import (
    ANCESTRY,
    OVER_PREDICTION,
    name_and_size,
    over_prediction,
    quotient,
    unit_line,
)
from concealed_voter.study.options import NETWORK
from concealed_voter.study.requests import Option, Request
from concealed_voter.study.schema import Section
from concealed_voter.study.study import Study
from concealed_voter.theory.formulas import entropy

STUDY = "figure3"
KEYS = {
    "figure3": Section(
        "Figure N3: one rate at a time is lognormal, with the mean given here.",
        network=NETWORK["network"]._replace(default="complete(agents=1000)", varies=False),
        **single(*"cei"),
        spread=Option(
            "standard deviation over mean", parse_spread, "[0.5, 1, 1.5, 2]", varies=True
        ),
        runs=runs_key("1500"),
    )
}


# Each series of the drawing is a model, and the rate that varies in it.
_VARIED = (("cvm", "c"), ("cvm", "e"), ("cvm", "i"), ("bvm", "c"))


def make_study(config: Request) -> Study:
    own = config["networks"]["figure3"]
    study, add = network_study(STUDY, own, config)
    for rate in "cei":
        drawn = [f"lognormal(mean={own[rate]}, spread={spread})" for spread in own["spread"]]
        grid = equal_layers(own, model=["bvm", "cvm"], **{rate: [own[rate], *drawn]})
        add(grid, [own["network"]], own.place("network"))
    return study


def draw(cells: DataFrame) -> Figure:
    figure = Figure(figsize=(style.PAGE, 3.1))
    effect, ratio, meeting = panels = figure.subplots(1, 3)
    # A label reads "c ~ lognormal(mean=1, spread=1/2)", and is blank at equal rates.
    drawn = cells.label.str.extract(r"(?P<rate>\w) ~ .*spread=(?P<spread>.*)\)")
    cells = cells.assign(rate=drawn.rate, spread=drawn.spread.fillna("0").map(Fraction).map(float))
    cells["closed_form"] = 2 * cells.theory_t_meet_many_neighbours * cells.m.map(entropy)
    key = []
    for place, ((model, rate), look) in enumerate(zip(_VARIED, parts.looks(), strict=False)):
        series = cells[(cells.model == model) & (cells.rate.fillna(rate) == rate)]
        series = series.sort_values("spread")
        equal, unequal = series.iloc[0], series.iloc[1:]
        predicted = series.closed_form / equal.closed_form
        effect.plot(series.spread, predicted, color=look["color"], linewidth=0.8)
        slowdown = quotient(unequal["mean"], unequal.mean_se, equal["mean"], equal.mean_se)
        parts.points(effect, unequal.spread, *slowdown, look)
        aside = (place - 1.5) * cells.spread.max() / 30
        parts.points(ratio, series.spread + aside, *over_prediction(series), look)
        closed = series.theory_t_meet_many_neighbours
        met = series.theory_t_meet / closed, series.theory_t_meet_se / closed
        parts.points(meeting, series.spread + aside, *met, look)
        key.append(key_entry(f"{model.upper()}, ${rate}$ varies", mfc="white", **look))

    effect.set(ylabel=r"$\mu\,/\,\mu$ at equal rates", yscale="log")
    style.plain_log_ticks(effect.yaxis, 1, 2, 3, 5, 7)
    ratio.set(ylabel=OVER_PREDICTION)
    meeting.set(ylabel=r"$t_\mathrm{meet}$ / closed form")
    for panel in panels:
        panel.set(xlabel="spread of the rate (s.d. / mean)")
        unit_line(panel)
    equal = cells[(cells.model == "cvm") & (cells.spread == 0)].iloc[0]
    titles = [name_and_size(equal.network, equal.agents), "over the prediction", "the meeting time"]
    style.letter_panels(panels, titles)
    rates = style.rates_text(equal.c, equal.e, equal.i)
    title = f"Lognormal about {rates}.  Symbols: {ANCESTRY}; lines: closed form"
    figure.legend(handles=key, title=title, loc="outside lower center", ncols=4)
    return figure
