"""Answers from formulas."""
