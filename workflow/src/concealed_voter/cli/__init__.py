"""The `concealed-voter` command."""
