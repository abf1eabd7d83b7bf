"""Figure 5: the mean and σ of the CVM's consensus time against m."""

from concealed_voter.paper.shared import moments
from concealed_voter.study.requests import Request
from concealed_voter.study.study import Study

STUDY = "paper.figure5"
KEYS = {
    "figure5": moments.section(
        "The CVM's mean and σ. N is the paper's; rate sets and starts are ours.",
        external="1/2",
        internal="1/2",
        both="",
    )
}


def make_study(config: Request) -> Study:
    return moments.make_study(STUDY, config["figure5"], config, "cvm")


draw = moments.draw
