import gc
import sys

from concealed_voter.cli.main import main

# Collecting garbage among numba's and matplotlib's many objects takes a fifth of a short job.
gc.set_threshold(200_000)
status = main()
gc.freeze()
sys.exit(status)
