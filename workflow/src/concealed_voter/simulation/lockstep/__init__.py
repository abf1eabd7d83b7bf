"""The complete graph: counts of opinions, with many runs side by side."""
