"""Figure 3: the mean and σ of the TLVM's consensus time against m."""

from functools import partial

from concealed_voter.paper.shared import moments

STUDY = "paper.figure3"
KEYS = {
    "figure3": moments.section(
        "The TLVM's mean and σ. N is the paper's; rate sets and starts are ours.",
        external="1/2",
        internal="1/2",
    )
}
make_study = partial(moments.make_study, STUDY, "figure3", "tlvm")
draw = moments.draw
