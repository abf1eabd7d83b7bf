"""The network figures: each a function from a summary table to a `Figure`."""
