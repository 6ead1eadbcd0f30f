"""The main program of a worker process. It imports nothing from the package, to start quickly.

Its argument is a script. On the message ("solve", *request), it calls that script's
`solve(*request, suggested, send)` and answers ("done", *answer). `suggested` holds the content
of the latest other message.
"""

import os
import pickle
import runpy
import signal
import sys
import threading
from collections import deque
from queue import SimpleQueue
from typing import Any, BinaryIO


def listen(pipe: BinaryIO, requests: "SimpleQueue[Any]") -> None:
    """Take in messages. The pipe closes when the parent ends, however it ends."""
    suggested: deque[Any] = deque()
    try:
        while True:
            kind, *content = pickle.load(pipe)
            if kind == "solve":
                suggested = deque(maxlen=1)
                requests.put((*content, suggested))
            else:
                suggested.append(content)
    finally:
        if sys.platform != "win32" and os.getpgrp() == os.getpid():
            os.killpg(0, signal.SIGKILL)
        os._exit(0)


def main() -> None:
    # The pipes move away from the standard streams: solvers print, and on Windows SciPy hangs
    # as it loads if a thread is reading standard input (NumPy's issue 24290).
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)

    def send(*message: Any) -> None:
        outgoing.write(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))
        outgoing.flush()

    requests: SimpleQueue[Any] = SimpleQueue()
    try:
        solve = runpy.run_path(sys.argv[1])["solve"]
    except Exception as error:
        send("done", "failed", f"the solver did not start: {error}")
        return
    threading.Thread(target=listen, args=(incoming, requests), daemon=True).start()
    while True:
        try:
            send("done", *solve(*requests.get(), send))
        except MemoryError:
            send("done", "failed", "the solver ran out of memory")
        except Exception as error:
            send("done", "failed", str(error) or type(error).__name__)


if __name__ == "__main__":
    main()
