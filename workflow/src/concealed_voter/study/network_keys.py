"""The keys of the config's `networks` section."""

from concealed_voter.model.parameters import parse_method, parse_rate, parse_spread
from concealed_voter.study.schema import Entry, Many, Section, Value
from concealed_voter.study.values import (
    listed,
    parse_network,
    parse_positive,
    parse_runs,
    parse_switch,
    several,
    several_rates,
)

BUILT_IN = ("figure1", "figure2", "figure3", "figure4")  # the studies behind Figures N1 to N4

EXAMPLE = """\
#  my-school:
#    network: friendships.csv
#    model: [bvm, cvm]
#    c: lognormal(mean=1, spread=1/2)
#    method: ancestry"""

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


def _rate(key: str, default: str) -> Value:
    doc = f"a rate, or a recipe such as gamma(mean=1, spread=1/2); blank for {default}"
    return Value(doc, several_rates(key), compound=True)


def _share(key: str, where: str, default: str) -> Value:
    doc = f"fraction who start red {where}, placed at random; blank for {default}"
    return Value(doc, several(key), compound=True)


_STUDY: dict[str, Entry] = {
    "label": Value("the title of its figure; blank for its name", str),
    "network": Value(
        "a recipe, or a file relative to this config; or a list", listed(parse_network), "", True
    ),
    "weighted": Value(
        "true reads a third column as weights, false ignores all; blank for declared ones only",
        parse_switch,
    ),
    "undirected": Value("true ignores the directions of edges", parse_switch),
    "largest_component": Value("true keeps the largest component only", parse_switch),
    "agent_table": Value("a file of rates and first opinions, relative to this config", str),
    "model": Value("bvm or cvm", several("model"), "cvm", compound=True),
    **{"c": _rate("c", "1"), "e": _rate("e", "1/4"), "i": _rate("i", "1/16")},
    "external": _share("external", "in public", "1/2"),
    "internal": _share("internal", "in private", "1/2"),
    "both": _share("both", "in both layers", "independent layers"),
    "method": Value(
        "forward or ancestry, or both in a list", listed(parse_method), "forward", True
    ),
    "runs": Value("runs per cell; blank for the top-level value", parse_runs),
}

NETWORKS: dict[str, Entry] = {
    "studies": Many("your own network studies, by name", _STUDY, named=True),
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
        {"rate_sets": Many("one panel for each", _RATES, _RATE_SETS), "runs": _runs("3000")},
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
