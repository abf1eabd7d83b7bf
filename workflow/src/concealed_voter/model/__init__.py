"""Cells, graphs, and the paper's transitions."""
