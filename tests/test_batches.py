from hypothesis import given
from hypothesis import strategies as st

from concealed_voter.pipeline import resources
from concealed_voter.study.batches import plan_spans

spans = st.tuples(st.integers(0, 60), st.integers(1, 30)).map(lambda s: (s[0], s[0] + s[1]))


@given(st.integers(1, 100), st.integers(1, 40), st.sets(spans, max_size=6), st.data())
def test_the_plan_covers_the_runs_and_holds_while_batches_finish(runs, size, finished, data):
    plan = plan_spans(runs, size, finished)
    assert [first for first, _ in plan] == [0, *(stop for _, stop in plan[:-1])]
    assert plan[-1][0] < runs <= plan[-1][1]
    assert all(stop - first <= size and stop <= runs for first, stop in set(plan) - finished)
    assert plan_spans(runs, size, finished | data.draw(st.sets(st.sampled_from(plan)))) == plan


def test_finished_batches_are_used_whatever_their_size():
    assert plan_spans(25, 10, {(0, 7), (12, 20)}) == [(0, 7), (7, 12), (12, 20), (20, 25)]
    assert plan_spans(5, 10, {(0, 7)}) == [(0, 7)]


def test_resources_grow_with_cost_and_with_each_retry():
    for ask in (resources.minutes, resources.megabytes):
        assert ask(1, 1) < ask(1, 2) < ask(1, 3)
        assert ask(1, 1) < ask(1e9, 1)
