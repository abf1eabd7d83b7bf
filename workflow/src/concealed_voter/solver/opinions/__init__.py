"""The opinions at a time, exactly, from one lineage and from two. See docs/exact-solver.md.

`groups` lumps agents who are alike, and `equations` says what their opinions obey. `evolution`
follows that in time, and `long_run` finds its limit. `answers` chooses among these methods.
"""
