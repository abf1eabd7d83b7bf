"""From the `networks` section of the config to checked cells."""
