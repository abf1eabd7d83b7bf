"""States along runs, at the times that are asked for."""
