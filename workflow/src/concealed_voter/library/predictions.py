"""`theory`. It is imported with the package, so it loads nothing heavy until it is called."""

from concealed_voter.theory.formulas import theory

__all__ = ["theory"]
