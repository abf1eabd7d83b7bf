"""Figure 5: the mean and σ of the CVM's consensus time against m."""

from functools import partial

from concealed_voter.paper.shared import moments

STUDY = "paper.figure5"
KEYS = {
    "figure5": moments.section(
        "The CVM's mean and σ. N is the paper's; rate sets and starts are ours.",
        external="1/2",
        internal="1/2",
        both="",
    )
}
make_study = partial(moments.make_study, STUDY, "figure5", "cvm")
draw = moments.draw
