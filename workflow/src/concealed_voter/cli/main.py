"""Run a command, and turn what can go wrong into one message."""

import io
import os
import sys
from collections.abc import Sequence
from contextlib import suppress

from concealed_voter.support.errors import InputError
from concealed_voter.support.terminal import STANDARD_ERROR, discard, say, show_warnings_plainly

# What a user's shell or notebook sets for their own work must not reach ours.
# A notebook's backend is absent outside it, and we only write files. The others would change the
# bytes of a figure, or read a file of the user's.
_IGNORED = ("MPLBACKEND", "MATPLOTLIBRC", "SOURCE_DATE_EPOCH", "PYTHONINSPECT")
# We start our own threads. Those of a library for linear algebra would change the order of a sum,
# and so its last digits.
_ONE_THREAD = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS")


def main(arguments: Sequence[str] | None = None) -> int:
    _open_missing_streams()
    if isinstance(sys.stdout, io.TextIOWrapper):  # a terminal may lack a label's characters
        sys.stdout.reconfigure(errors="backslashreplace")
    show_warnings_plainly()
    for name in _IGNORED:
        os.environ.pop(name, None)
    os.environ.update(dict.fromkeys(_ONE_THREAD, "1"))
    try:
        try:
            return _run(list(sys.argv[1:] if arguments is None else arguments))
        finally:
            STANDARD_ERROR.flush()
            _flush_output()
    except InputError as error:
        say(f"error: {error}")
    except BrokenPipeError:  # as after `| head`
        discard(sys.stdout)
        return 141
    except OSError as error:
        say(f"error: {error.filename or 'output'}: {error.strerror}")
    except MemoryError:
        say("error: out of memory; try fewer runs or agents")
    except KeyboardInterrupt:
        say("interrupted")
        return 130
    return 1


def _open_missing_streams() -> None:
    """Point any closed standard stream, as after `2>&-`, at /dev/null. Our jobs inherit that."""
    for number in range(3):
        try:
            os.fstat(number)
        except OSError:  # the next file to be opened would get its number, and so our notes
            os.set_inheritable(os.open(os.devnull, os.O_RDWR), True)
    for name in ("stdin", "stdout", "stderr"):
        stream = getattr(sys, name, None)
        if stream is None or getattr(stream, "closed", False):
            setattr(sys, name, open(os.devnull, "r+"))  # noqa: PTH123, SIM115


def _flush_output() -> None:
    """Flush standard output while we can still report a failure in one plain message."""
    try:
        with suppress(AttributeError):
            sys.stdout.flush()
    except OSError:
        discard(sys.stdout)
        raise


def _run(arguments: list[str]) -> int:
    # A run has many short jobs, and building the parser would add a tenth to each.
    if arguments[:1] == ["job"] and len(arguments) > 2 and "--help" not in arguments:
        from concealed_voter.pipeline.jobs.run import run_job

        run_job(arguments[1], arguments[2:])
        return 0
    from concealed_voter.cli.parser import run_command

    return run_command(arguments)
