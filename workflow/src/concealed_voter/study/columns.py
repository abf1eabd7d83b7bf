"""The type and the meaning of every column in the tables that the pipeline writes.

This is the source of each `datapackage.json`, of the tables in `docs/formats.md`, and of what a
study's `x` and `y` may be. A data package leaves out the Markdown links in a meaning.
"""

from typing import NamedTuple


class Entry(NamedTuple):
    """One row of the manual: a column, or a family of columns with an X in their name."""

    name: str
    meaning: str
    type: str = "number"  # as in Table Schema; blank if it depends on the values
    x: str = ""  # the words that X stands for, in the name and in the meaning
    has_error: bool = False  # whether a study's table has a column NAME_se beside it

    @property
    def columns(self) -> list[str]:
        return [self.name.replace("X", word) for word in self.x.split() or ["X"]]


def _estimate(name: str, meaning: str, x: str = "") -> Entry:
    return Entry(name, meaning, x=x, has_error=True)


_TIMES = "mean sd median q05 q95 mean_if_red mean_if_blue"
_BEYOND_THE_PAPER = "median q05 q95 mean_if_red mean_if_blue"
_MIND_THE_CAUTION = "It may be far off where `theory_caution` is not blank."
_SHARES = "external internal hypocrites m"
_IF_SOLVED = "[where it is worth its time](long-run.md#exact-values-in-a-study)"
RECIPE_ARGUMENTS = "degree links rewiring blocks within between size first random spread exponent"

CELL = (
    Entry(
        "study",
        "The study's name, on one line. If it begins with `=`, `+`, `-`, `@` or `'`, it gets a "
        "leading `'`, so that a spreadsheet does not run it.",
        "string",
    ),
    Entry("label", "Your label of the cell, written in the same way as `study`", "string"),
    Entry("cell", "The model, N and a digest of all parameters", "string"),
    Entry("model", "The basic (bvm), two-layered (tlvm) or concealed (cvm) voter model", "string"),
    Entry("agents", "N, the number of agents", "integer"),
    Entry("c", "The rate of copying. All times are in the inverse of the rates' unit."),
    Entry("e", "The rate of externalisation, at which an agent says what she thinks"),
    Entry("i", "The rate of internalisation, at which she comes to think what she says"),
    Entry("external", "The fraction of agents who start red in public"),
    Entry("internal", "The fraction of agents who start red in private"),
    Entry("both", "The fraction of agents who start red in both layers"),
    Entry("n_X", "The start X, as a number of agents", "integer", "external internal both"),
    Entry("hypocrites", "The fraction of agents whose two opinions differ at the start"),
    Entry("m", "The martingale at the start, which is the chance that red wins"),
    Entry("seed", "The seed. It may have more digits than a spreadsheet keeps.", "integer"),
    Entry("runs", "The number of runs behind this row", "integer"),
    Entry(
        "settings",
        "[Every option as it was set](formats.md#settings), as JSON. All draws of a cell share it.",
        "string",
    ),
)
CONSENSUS = (
    Entry("events", "The transitions in all runs; with `ancestry`, jumps of lineages", "integer"),
    _estimate("p_red", "The share of runs that red won; with `ancestry`, the exact chance"),
    _estimate("mean", "The simulated mean of the consensus time"),
    _estimate("sd", "The simulated standard deviation of the consensus time"),
    _estimate("median", "The time by which half of the runs have ended"),
    _estimate("q05", "The time by which 5 % of the runs have ended"),
    _estimate("q95", "The time by which 95 % of the runs have ended"),
    _estimate(
        "mean_if_X", "The mean time in the runs that X won; blank if it won none", x="red blue"
    ),
    Entry(
        "theory_allowance",
        "How far [the true mean may lie from the predicted one](next-order.md#how-good-it-is)",
    ),
    Entry(
        "theory_caution",
        "A sentence, if the allowance is over half the predicted mean or cannot be had",
        "string",
    ),
)
CONSENSUS_ON_COMPLETE_GRAPH = (
    Entry("momentX", "The simulated mean of the consensus time to the power X", x="3 4"),
    _estimate("tau", "The simulated mean over the BVM's formula at the same N, c and m"),
    Entry("rate_error", "The [relative error of the rates](methods.md#bound-on-the-bias) in a run"),
    Entry("theory_X", "The paper's formula for X", x="p_red tau"),
    Entry("theory_X", f"The paper's formula for X. {_MIND_THE_CAUTION}", x="mean sd"),
    Entry(
        "theory_X",
        f"The [leading order](models.md#more-than-the-mean) of X. {_MIND_THE_CAUTION}",
        x=_BEYOND_THE_PAPER,
    ),
    Entry(
        "theory_mean_next_order",
        f"Our [mean to the next order](next-order.md) in N. {_MIND_THE_CAUTION}",
    ),
    Entry("exact_X", "The [exact solver's](exact-solver.md) X", x="p_red mean sd moment3 moment4"),
    Entry("exact_lost_mass", "The probability that the exact solver left out"),
    Entry("z_X", "The simulated minus the exact X, in standard errors", x="p_red mean sd"),
)
NETWORK = (
    Entry("label", "The recipes of drawn rates, and the conditions for starting red", "string"),
    Entry("network", "The graph's recipe, or the word file and its file's name", "string"),
    Entry("X", "The mean of the rate X that the agents really have", x="e i"),
    Entry(
        "c",
        "The mean of the agents' rates of copying. A zealot counts as 0, but an agent who has "
        "nobody to copy counts at her full rate.",
    ),
    Entry(
        "f",
        "The mean of the agents' rates of copying a friend's private opinion. A zealot counts as "
        "0, but an agent without friends counts at her full rate, although she never uses it.",
    ),
    Entry("X_spread", "The standard deviation of the agents' X over its mean", x="c e i f"),
    Entry("m", "Red's share of the influence at the start"),
    Entry("realisation", "The number of this row's draw, from 1", "integer"),
    Entry("realisations", "How many draws of graph, rates and start the cell has", "integer"),
    Entry("drawn", "What is random in the cell, such as `graph, start`", "string"),
    Entry("placement", "Who starts red, if the study sets it", "string"),
    Entry(
        "friends",
        "The recipe or file of the friends, if the study sets the key `friends`. With "
        "`friends_relation` alone, they come from the network's file, and this column is "
        "absent or blank.",
        "string",
    ),
    Entry(
        "X_zealots",
        "How many agents stay X, if the study has zealots. The rates and shares in the other "
        "columns are those of all agents, zealots included.",
        "integer",
        "red blue",
    ),
    Entry("X", "The argument X of a recipe, if the study gives it a list", "", RECIPE_ARGUMENTS),
)
CONSENSUS_ON_NETWORKS = (
    Entry("method", "How the cell was simulated: `forward` or `ancestry`", "string"),
    Entry("theory_p_red", "The exact chance that red wins, which is m"),
    _estimate(
        "theory_X",
        f"The [theory's](network-theory.md) X, predicted from t_meet. {_MIND_THE_CAUTION} "
        "With zealots of one colour, it is 0 or blank.",
        x=_TIMES,
    ),
    _estimate(
        "theory_t_meet",
        "The mean time until two lineages meet. It is exact wherever `theory` has it exactly, and "
        "elsewhere comes from ten pairs of lineages per run.",
    ),
    Entry(
        "theory_t_meet_method",
        "How t_meet was found: `spectrum` or `pair equations`, which are exact, or `simulation`",
        "string",
    ),
    Entry("theory_t_meet_spectrum", "The exact t_meet from the graph's spectrum, where it applies"),
    Entry("theory_t_meet_many_neighbours", "Our approximate t_meet, if all have many neighbours"),
    _estimate("pooled_X", "The mean of X over the cell's draws", x="p_red mean"),
    Entry("pooled_m", "The mean of m over the cell's draws"),
    Entry(
        "pooled_spread",
        "The standard deviation of the true mean time between draws: the scatter of the means, "
        "less what their own errors explain",
    ),
    _estimate(
        "pooled_sd",
        "σ over runs and draws together: √(mean of σ² + spread²). It is larger than the mean of "
        "the draws' σ.",
    ),
    _estimate("pooled_X", "The X of all draws' runs together", x=_BEYOND_THE_PAPER),
    Entry(
        "pooled_theory_X",
        f"The prediction of X, pooled as the simulated X is. {_MIND_THE_CAUTION}",
        x=_TIMES,
    ),
    Entry("pooled_theory_p_red", "The exact chance that red wins, averaged over the draws"),
)
OVER_TIME = (
    Entry("time", "When the opinions were looked at; `inf` stands for the long run"),
    _estimate("X_mean", "The mean over runs of the share X at that time", x=_SHARES),
    _estimate("X_sd", "The standard deviation over runs of the share X at that time", x=_SHARES),
    _estimate("pooled_X_mean", "On networks, the mean of X over all draws and runs", x=_SHARES),
    _estimate("pooled_X_sd", "On networks, σ of X over draws and runs together", x=_SHARES),
    Entry("exact_X_mean", f"The exact mean of the share X at that time, {_IF_SOLVED}", x=_SHARES),
    Entry("exact_X_sd", f"The exact σ of X, {_IF_SOLVED}; never that of hypocrites", x=_SHARES),
    Entry("pooled_exact_X_mean", "On networks, the draws' average exact mean of X", x=_SHARES),
    Entry("pooled_exact_X_sd", "On networks, σ of X from all draws' exact values", x=_SHARES),
)
CLAIMS = (
    Entry("claim", "What the paper says", "string"),
    Entry("model", "The model that the claim is about", "string"),
    Entry("equation", "Where the paper says it", "string"),
    Entry("prediction", "What the claim predicts", "string"),
    Entry("measurement", "What was simulated or solved, and how it came out", "string"),
    Entry("criterion", "What the measurement must satisfy", "string"),
    Entry("verdict", "The [verdict](verdicts.md) on the claim", "string"),
    Entry("simulated_comparisons", "How many simulated values were compared with it", "integer"),
    Entry("smallest_p", "The smallest p-value of these comparisons"),
    Entry("p_threshold", "The p-value below which a deviation is beyond noise, after Bonferroni"),
)
TRAJECTORY = (
    Entry("update", "How many transitions the run has made", "integer"),
    Entry("time", "The time of that transition"),
    Entry("external", "The fraction of agents who are then red in public"),
    Entry("internal", "The fraction of agents who are then red in private"),
    Entry("both", "The fraction of agents who are then red in both layers"),
)
DISTRIBUTIONS = (
    Entry("time", "The rescaled time t c/(τN)"),
    Entry("survival", "The share of runs that outlast it, in all cells with this model and m"),
    Entry("theory_survival", "The same share from Kimura's series"),
    Entry("theory_density", "The density of the rescaled consensus time, from Kimura's series"),
    Entry("allowance", "The greatest finite-size allowance of these cells' means, rescaled alike"),
)
TRANSIENTS = (
    Entry("start", "The number of the start in the config, from 1", "integer"),
    Entry("time", "When the runs were looked at"),
    Entry(
        "quantity",
        "What was measured: `m`, `external`, `internal`, `both`, or `off_curve`, which is `both` "
        "minus its value on the slow curve",
        "string",
    ),
    Entry("mean", "The quantity's mean over runs"),
    Entry("variance", "The quantity's variance over runs"),
    Entry("theory", "The paper's prediction of the mean, if it makes one"),
)
UNANIMITY = (
    Entry("first_unanimous", "The mean time until the public first agrees"),
    Entry("mean", "The mean consensus time of the same runs"),
    Entry("share", "`first_unanimous` over `mean`"),
    Entry("overturned", "The chance that the other colour wins all the same, from m at that time"),
    Entry("overturned_runs", "The share of runs in which the other colour did win"),
)

# The entries for each kind of table. Where a column is in several, the last one holds.
SUMMARY = (*CELL, *CONSENSUS, *CONSENSUS_ON_COMPLETE_GRAPH)
NETWORK_SUMMARY = (*CELL, *CONSENSUS, *NETWORK, *CONSENSUS_ON_NETWORKS)
OTHER_TABLES = {
    "claims": CLAIMS,
    "figure2_trajectory": (*CELL, *TRAJECTORY),
    "figure4_trajectory": (*CELL, *TRAJECTORY),
    "distributions": (*CELL, *DISTRIBUTIONS),
    "transients": (*CELL, *TRANSIENTS),
    "unanimity": (*CELL, *UNANIMITY),
}
TEXT_COLUMNS = {each.name for each in (*SUMMARY, *NETWORK_SUMMARY) if each.type == "string"}


def entries_for(table: str, header: list[str], *, on_networks: bool) -> tuple[Entry, ...]:
    """Return the entries for a table, which is named as in `claims` or `studies/mine`."""
    if table in OTHER_TABLES:
        return OTHER_TABLES[table]
    if "time" in header:
        return (*CELL, *NETWORK, *OVER_TIME) if on_networks else (*CELL, *OVER_TIME)
    return NETWORK_SUMMARY if on_networks else SUMMARY


def describe(column: str, entries: tuple[Entry, ...]) -> Entry | None:
    """Return the type and meaning of this one column, or None if the entries do not have it."""
    for entry in reversed(entries):
        for word in entry.x.split() or ["X"]:
            if entry.name.replace("X", word) == column:
                return Entry(column, entry.meaning.replace("X", word), entry.type)
    if column.endswith("_se") and describe(column.removesuffix("_se"), entries):
        return Entry(column, f"The standard error of {column.removesuffix('_se')}")
    # The name of a recipe's argument gets its key added if it would be ambiguous, as in mean_of_c.
    argument, _, key = column.partition("_of_")
    if key and argument in ("agents", "mean", *RECIPE_ARGUMENTS.split()):
        return Entry(column, f"The argument {argument} of the recipe for {key}", "")
    return None
