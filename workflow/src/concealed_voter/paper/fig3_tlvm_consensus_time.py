"""Figure 3: the mean and σ of the TLVM's consensus time against m."""

from concealed_voter.paper.shared import moments
from concealed_voter.study.requests import Request
from concealed_voter.study.study import Study

STUDY = "paper.figure3"
KEYS = {
    "figure3": moments.section(
        "The TLVM's mean and σ. N is the paper's; rate sets and starts are ours.",
        external="1/2",
        internal="1/2",
    )
}


def make_study(config: Request) -> Study:
    return moments.make_study(STUDY, config["figure3"], config, "tlvm")


draw = moments.draw
