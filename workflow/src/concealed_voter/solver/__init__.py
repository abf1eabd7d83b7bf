"""Exact answers at finite N. docs/exact-solver.md derives them.

For the consensus time, `ancestry` defines a chain, and `levels` follows it down to one lineage. At
each level, `window` picks the states that matter, `level` finds the time spent in them, and
`colours` the chance that there is no consensus yet. `moments` adds it all up.
"""
