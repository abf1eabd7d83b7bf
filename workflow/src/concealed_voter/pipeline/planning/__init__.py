"""From the config to the jobs of a run, before any of them starts."""
