"""A solver process. It takes calls on standard input and answers on standard output, both pickled.

Solving apart from the server keeps the pages responsive, and lets a crash or a lack of memory end only one task.
"""

import inspect
import os
import pickle
import queue
import signal
import threading
import traceback
from typing import Any, BinaryIO

from mms.model.errors import InputError, UnsupportedError

STOP = "stop"
READY, COMPILING, PROGRESS, DONE, FAILED = "ready", "compiling", "progress", "done", "failed"
OUT_OF_MEMORY = "The solver ran out of memory."


def _listen(requests: BinaryIO, calls: queue.Queue[Any]) -> None:
    stop = threading.Event()
    try:
        while True:
            message = pickle.load(requests)
            if message == STOP:
                stop.set()
            else:
                stop = threading.Event()
                calls.put((*message, stop))
    except Exception:  # the server has gone, or sent what cannot be read
        os._exit(0)


def serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # The pipes move off the standard streams, so that nothing a library reads or prints there disturbs them.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)

    def reply(kind: str, content: object = None) -> None:
        try:
            replies.write(pickle.dumps((kind, content)))
            replies.flush()
        except BrokenPipeError:  # the server has gone
            os._exit(0)

    calls: queue.Queue[Any] = queue.Queue()
    threading.Thread(target=_listen, args=(requests, calls), daemon=True).start()
    cold = threading.Event()
    try:
        from mms.solvers.runs.warmup import all_compiled, start_at_once

        start_at_once(on_compile=cold.set)
    except Exception as error:
        traceback.print_exc()
        reply(FAILED, f"The solver could not be started ({type(error).__name__}).")
        os._exit(1)  # an orderly exit would wait for the listener's pipe
    reply(READY)
    while True:
        function, arguments, keywords, stop = calls.get()
        if cold.is_set() and not all_compiled():
            reply(COMPILING)
        offered = {"stop": stop, "progress": lambda content: reply(PROGRESS, content)}
        wanted = {name: value for name, value in offered.items() if name in inspect.signature(function).parameters}
        try:
            reply(DONE, function(*arguments, **keywords, **wanted))
        except (InputError, UnsupportedError) as error:
            reply(FAILED, str(error))
        except MemoryError:
            reply(FAILED, OUT_OF_MEMORY)
        except Exception as error:
            traceback.print_exc()
            reply(FAILED, f"The solver failed ({type(error).__name__}).")


if __name__ == "__main__":
    serve()
