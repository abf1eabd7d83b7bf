# Snakemake applies this to every run, on top of any --profile. Keep it free of site settings.
scheduler: greedy # the default one needs a solver, and can stall
rerun-incomplete: true # redo the jobs that a crash cut off
