"""Every config key, with its meaning and default. `make docs` writes them to config.yaml."""

from concealed_voter.model.parameters import PARSERS
from concealed_voter.study import starts
from concealed_voter.study.network_keys import NETWORKS
from concealed_voter.study.schema import Entry, Many, Section, Value
from concealed_voter.study.style_keys import AXIS, STYLE
from concealed_voter.study.values import (
    parse_count,
    parse_interval,
    parse_positive,
    parse_runs,
    parse_states,
    parse_switch,
    several,
)
from concealed_voter.support.number import parse_whole

MEANINGS = {
    "model": "bvm, tlvm or cvm",
    "agents": "N, the number of agents",
    "c": "rate of copying",
    "e": "rate of externalisation",
    "i": "rate of internalisation",
    "external": "fraction of agents who start red in public",
    "internal": "fraction who start red in private",
    "both": "fraction who start red in both layers; blank for independent layers",
}
PAPER_RATES = {"c": "1", "e": "1/4", "i": "1/16"}


def single(**defaults: str) -> dict[str, Entry]:
    return {key: Value(MEANINGS[key], PARSERS[key], text) for key, text in defaults.items()}


def varied(**defaults: str) -> dict[str, Entry]:
    """Parameters that take a value, a list or a range."""
    return {
        key: Value(MEANINGS[key], several(key), text, compound=True)
        for key, text in defaults.items()
    }


def trajectory(doc: str, **start: str) -> Section:
    every = Value("draw the state after this many updates", parse_count, "10")
    return Section(doc, {**single(agents="200", **PAPER_RATES, **start), "every": every})


def moments(doc: str, default: str, **start: str) -> Section:
    rate_set = {
        **single(**PAPER_RATES),
        "starts": Many("its starts", varied(**start), "[{}]"),
    }
    rate_sets = Many("one symbol and one theory curve for each", rate_set, default)
    return Section(doc, {**single(agents="1000"), "rate_sets": rate_sets})


ROW: dict[str, Entry] = {
    **varied(**dict.fromkeys(MEANINGS, "")),
    "label": Value("any text; it goes into the tables", str),
}

STUDY: dict[str, Entry] = {
    "label": Value("the title of its figure; blank for its name", str),
    "x": AXIS,
    **varied(model="cvm", agents="1000", **PAPER_RATES, external="1/2", internal="1/2", both=""),
    "cells": Many("explicit cells; what a row leaves out comes from the study", ROW),
    "table": Value("a CSV, TSV or xlsx file of such rows, relative to this config", str),
    "runs": Value("runs per cell; blank for the top-level value", parse_runs),
    "exact": Value("whether to solve its cells; blank for the top-level value", parse_switch),
}

SUPPLEMENT: dict[str, Entry] = {
    "bvm": Section(
        "Figure S1: the BVM.",
        single(agents="1000", c="1")
        | varied(external="[0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95]"),
    ),
    "finite_size": Section(
        "Figure S4: the formula's error against N, from the exact solver alone.",
        varied(agents="[10, 20, 50, 100, 200, 500, 1000]")
        | single(**PAPER_RATES, external="0.5", internal="0.5"),
    ),
    "distributions": Section(
        "Figure S5: the runs of Figures 3, 5 and S1, pooled and rescaled.",
        {"m": Value("the starts nearest to these", several("external"), "[0.1, 0.5]", True)},
    ),
    "transients": Section(
        "Figure S6: the first moments of TLVM and CVM runs.",
        {
            **varied(agents="[100, 1000]"),
            **single(**PAPER_RATES),
            "duration": Value("how long to follow each run", parse_positive, "24"),
            "starts": Many(
                "equation (B.7) needs a start with equal layers",
                single(external="1/2", internal="1/2", both=""),
                starts.TRANSIENTS,
            ),
        },
    ),
    "slowdown": Section(
        "Cells for the claims about τ. Two of the CVM cells differ in c alone, at equal ratios.",
        {**single(agents="200"), "cells": Many("as in a study", ROW, starts.SLOWDOWN)},
    ),
}

CONFIG: dict[str, Entry] = {
    "seed": Value("with the cell and the run's number, it fixes every draw", parse_whole, "1"),
    "runs": Value("runs per cell", parse_runs, "1000"),
    "paper": Value("false runs your own studies alone", parse_switch, "true"),
    "exact": Value("whether to solve the simulated cells exactly as well", parse_switch, "true"),
    "batch_seconds": Value("split a cell into jobs of about this long", parse_positive, "60"),
    "batch_runs": Value("or of this many runs; neither changes a result", parse_count),
    "studies": Many("your own studies, by name", STUDY, named=True),
    "style": Section("The look of all figures. Changing it only redraws.", STYLE),
    "figure1": Section(
        "The schematic. N = 6 and the highlighted Rb agent are the paper's.",
        {
            "states": Value(
                "one per agent; the first is highlighted",
                parse_states,
                "[Rb, Bb, Rr, Br, Rr, Bb]",
                compound=True,
            )
        },
    ),
    "figure2": trajectory(
        "A TLVM trajectory. The start is ours, the rest the paper's.",
        external="0.9",
        internal="0.3",
    ),
    "figure3": moments(
        "The TLVM's mean and σ. N is the paper's; rate sets and starts are ours.",
        starts.FIGURE3,
        external="1/2",
        internal="1/2",
    ),
    "figure4": trajectory(
        "A CVM trajectory. The start is ours, the rest the paper's.",
        external="0.9",
        internal="0.3",
        both="0.2",
    ),
    "figure5": moments(
        "The CVM's mean and σ. N is the paper's; rate sets and starts are ours.",
        starts.FIGURE5,
        external="1/2",
        internal="1/2",
        both="",
    ),
    "figure6": Section(
        "The landscape of τ in the CVM. The ranges are ours.",
        {
            "e_over_c": Value("lowest and highest", parse_interval, "[0.01, 100]", compound=True),
            "i_over_c": Value("lowest and highest", parse_interval, "[0.01, 100]", compound=True),
        },
    ),
    "supplement": Section(
        "What the supplementary figures and the claims need. All ours.", SUPPLEMENT
    ),
    "networks": Section("The target `networks`. All ours; see docs/networks.md.", NETWORKS),
}
