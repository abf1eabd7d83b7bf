"""Answers from exact stochastic simulation."""
