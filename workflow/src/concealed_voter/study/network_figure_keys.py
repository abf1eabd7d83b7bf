"""The keys of Figures N1 to N4."""

from functools import partial

from concealed_voter.model.parameters import parse_agents, parse_rate, parse_spread
from concealed_voter.study.schema import Entry, Many, Section, Value
from concealed_voter.study.values import (
    listed,
    parse_network,
    parse_positive,
    parse_runs,
    several,
)
from concealed_voter.support.number import parse_whole

BUILT_IN = ("figure1", "figure2", "figure3", "figure4")  # the studies behind Figures N1 to N4

_TOPOLOGIES = """
  - complete(agents=400)
  - erdos_renyi(agents=400, degree=8)
  - random_regular(agents=400, degree=3)
  - barabasi_albert(agents=400, links=3)
  - watts_strogatz(agents=400, degree=4, rewiring=0.1)
  - torus(agents=400)
  - karate_club()
  - ring(agents=100)"""

_RATE_SETS = """
  - {c: 1, e: 1/4, i: 1/16}
  - {c: 1, e: 1, i: 1/2}"""

_SIZES = """
  - {agents: [10, 20, 50, 100, 300], runs: 20000}
  - {agents: 1000, runs: 8000}
  - {agents: 10000, runs: 2000}
  - {agents: 100000, runs: 500}"""

_RATES: dict[str, Entry] = {
    "c": Value("rate of copying", parse_positive, "1"),
    "e": Value("rate of externalisation", parse_rate, "1/4"),
    "i": Value("rate of internalisation", parse_positive, "1/16"),
}


def _runs(default: str) -> Value:
    return Value("runs per cell", parse_runs, default)


FIGURE_KEYS: dict[str, Entry] = {
    "topologies": Value(
        "the recipes or files for Figures N1 and N2", listed(parse_network), _TOPOLOGIES, True
    ),
    "figure1": Section(
        "Figure N1: the CVM's mean against m on each topology.",
        {
            **_RATES,
            "red": Value(
                "fractions who start red in both layers; the rest are blue in both",
                several("both"),
                "[0.05, 0.2, 0.35, 0.5, 0.7, 0.9]",
                compound=True,
            ),
            "runs": _runs("3000"),
        },
    ),
    "figure2": Section(
        "Figure N2: the CVM's slow-down on each topology. From here on, half the agents start red.",
        {
            "rate_sets": Many("two panels for each", _RATES, _RATE_SETS),
            "degrees": Value(
                "of the random regular graphs in the lower panels",
                listed(partial(parse_whole, minimum=3)),
                "[3, 4, 6, 10, 30]",
                compound=True,
            ),
            "agents": Value("N of those graphs", parse_agents, "400"),
            "runs": _runs("3000"),
        },
    ),
    "figure3": Section(
        "Figure N3: one rate at a time is lognormal, with the mean given here.",
        {
            "network": Value("a recipe or a file", parse_network, "complete(agents=1000)"),
            **_RATES,
            "spread": Value(
                "standard deviation over mean", listed(parse_spread), "[0.5, 1, 1.5, 2]", True
            ),
            "runs": _runs("1500"),
        },
    ),
    "figure4": Section(
        "Figure N4: the paper's formulas against large complete graphs.",
        {
            **_RATES,
            "sizes": Many(
                "larger graphs cost more, so they get fewer runs",
                {"agents": Value("N", several("agents"), "1000", True), "runs": _runs("1000")},
                _SIZES,
            ),
        },
    ),
}
