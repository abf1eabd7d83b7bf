from concealed_voter.study.columns import *  # noqa: F403
