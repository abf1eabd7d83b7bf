"""The plan and the jobs of the target `networks`."""
