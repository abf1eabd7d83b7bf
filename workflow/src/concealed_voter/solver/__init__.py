"""Exact answers at finite N, from the ancestry chain. docs/exact-solver.md derives them.

`ancestry` defines the chain, and `levels` follows it from all lineages down to one. At each level,
`window` picks the states that matter, `level` finds the time spent in them, and `colours` the
chance that there is no consensus yet. `moments` adds it all up.
"""
