"""The keys of the config's `networks` section."""

from concealed_voter.inputs.graphs.options import FORMATS, parse_columns, parse_format
from concealed_voter.model.parameters import parse_method
from concealed_voter.populations.directions import parse_direction
from concealed_voter.study.network_figure_keys import FIGURE_KEYS
from concealed_voter.study.schema import Entry, Many, Value
from concealed_voter.study.style_keys import AXIS
from concealed_voter.study.values import (
    listed,
    parse_count,
    parse_network,
    parse_runs,
    parse_switch,
    several,
    several_rates,
)

EXAMPLE = """\
#  my-school:
#    network: friendships.csv
#    model: [bvm, cvm]
#    c: lognormal(mean=1, spread=1/2)
#    method: ancestry"""


def _rate(key: str, default: str) -> Value:
    doc = f"a rate, or a recipe such as gamma(mean=1, spread=1/2); blank for {default}"
    return Value(doc, several_rates(key), compound=True)


def _share(key: str, where: str, default: str) -> Value:
    doc = f"fraction who start red {where}, placed at random; blank for {default}"
    return Value(doc, several(key), compound=True)


_STUDY: dict[str, Entry] = {
    "label": Value("the title of its figure; blank for its name", str),
    "x": AXIS,
    "network": Value(
        "a recipe, or a file relative to this config; or a list", listed(parse_network), "", True
    ),
    "format": Value(f"{', '.join(FORMATS)}; blank to tell it from the file", parse_format),
    "columns": Value(
        "a file's source, target and perhaps weight, by header or by position from 1",
        parse_columns,
        compound=True,
    ),
    "weighted": Value(
        "true reads a third column as weights, false ignores all; blank for declared ones only",
        parse_switch,
    ),
    "directed": Value(
        "out: an agent copies those whom her edges point to; in: the reverse", parse_direction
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
    "runs": Value("runs per cell and realisation; blank for the top-level value", parse_runs),
    "realisations": Value("independent draws of graph, rates and start; blank for 1", parse_count),
}

NETWORKS: dict[str, Entry] = {
    "studies": Many("your own network studies, by name", _STUDY, named=True),
    **FIGURE_KEYS,
}
