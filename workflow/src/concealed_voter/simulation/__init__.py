"""Exact stochastic simulation on the complete graph."""
