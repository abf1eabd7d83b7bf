"""The complete graph: counts of opinions, with many runs side by side.

A *lane* is one slot of the processor's vector registers, and simulates one run at a time. "The
kernel" in docs/methods.md describes the method, and says which file does what.
"""
