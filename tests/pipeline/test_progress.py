from concealed_voter.pipeline.console.progress import Progress


def test_the_bar_is_weighted_by_cost_and_learns_the_pace():
    progress = Progress({1: 900.0, 2: 50.0, 3: 50.0}, cores=1)
    progress.close()
    progress.start(1), progress.finish(1)
    share, words = progress.state(progress.began + 1807)  # twice as long as forecast
    assert (share, words) == (0.9, "1 of 3 jobs, about 03:21 left")
