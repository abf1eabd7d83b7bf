"""What a user's shell or notebook sets for their own work must not reach ours."""

import os

# A notebook's backend is absent outside it, and we only write files. The others would change the
# bytes of a figure, or read a file of the user's.
_IGNORED = ("MPLBACKEND", "MATPLOTLIBRC", "SOURCE_DATE_EPOCH", "PYTHONINSPECT")
# Our threads are our own, and the order of a sum must not depend on a library's.
_ONE_THREAD = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS")


def set_aside_variables() -> None:
    for name in _IGNORED:
        os.environ.pop(name, None)
    os.environ.update(dict.fromkeys(_ONE_THREAD, "1"))
