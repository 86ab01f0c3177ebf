"""The `mms` command. Exit status: 0 with an allocation, 1 if infeasible or unknown, 2 for bad input."""

import atexit
import gc
import io
import logging
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext

from mms.cli.arguments import parser
from mms.cli.output import complain
from mms.cli.reading_flags import flags_for
from mms.model.errors import InputError, UnsupportedError


class _StandardError(logging.Handler):
    """Not a `StreamHandler`, which would pass on the escape codes in a name."""

    def emit(self, record: logging.LogRecord) -> None:
        complain(self.format(record))


@contextmanager
def _steps_logged() -> Iterator[None]:
    logger, handler = logging.getLogger("mms"), _StandardError()
    level = logger.level
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    arguments = parser().parse_args(argv)
    # Loading Numba makes a great many objects that all stay alive. Collecting among them costs a fifth of a short run.
    if arguments.command != "app":
        gc.set_threshold(200_000)
        atexit.register(gc.freeze)
    try:
        if arguments.verbose and getattr(arguments, "solver", "auto") != "auto":
            complain("note: only 'auto' works in steps, so --verbose shows at most its work on even ties.")
        with _steps_logged() if arguments.verbose else nullcontext():
            return int(arguments.run(arguments))
    except InputError as error:
        complain(f"error: {error}")
        for remedy in error.remedies[:12]:
            complain(f"  {remedy.label}: {flags_for(remedy.options)}")
        return 2
    except UnsupportedError as error:
        complain(f"error: {error}")
        return 2
    except BrokenPipeError:
        sys.stdout = io.StringIO()  # or the flush at exit fails again
        return 1
    except KeyboardInterrupt:
        return 130
    except Exception as error:
        complain(f"error: the solver failed ({'out of memory' if isinstance(error, MemoryError) else repr(error)}).")
        return 1
