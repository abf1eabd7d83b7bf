"""The concealed voter model: theory, exact answers and exact simulation."""

__version__ = "1.0.0"
