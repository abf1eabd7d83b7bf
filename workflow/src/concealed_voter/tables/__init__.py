"""From raw runs to tidy tables."""
