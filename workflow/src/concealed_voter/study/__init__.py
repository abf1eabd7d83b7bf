"""From a config and its tables to validated cells and batches."""
