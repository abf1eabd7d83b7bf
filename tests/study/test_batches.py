from hypothesis import given
from hypothesis import strategies as st

from concealed_voter.study.batches import pack, plan_spans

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


@given(st.lists(st.floats(0.01, 15), max_size=30))
def test_packing_keeps_every_task_and_fills_the_jobs(tasks):
    jobs = pack(tasks, float, 10)
    assert sorted(task for job in jobs for task in job) == sorted(tasks)
    assert all(len(job) == 1 or sum(job) <= 10 + 1e-9 for job in jobs)
    assert all(sum(job) > 5 - 1e-9 for job in jobs[:-1])
