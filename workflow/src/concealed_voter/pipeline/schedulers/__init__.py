"""What a run needs beyond Snakemake's plugins for clusters."""
