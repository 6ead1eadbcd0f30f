"""Ctrl-C, `kill` and a closed terminal, as requests to wind up and keep what has been found."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

NAMES = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")
SIGNALS = [getattr(signal, name) for name in NAMES if hasattr(signal, name)]


class _Caught(list[int]):
    def __call__(self, number: int, frame: object) -> None:
        self.append(number)


@contextmanager
def catching_signals() -> Iterator[list[int]]:
    """The signals that arrive, except those that the program handles or ignores, as `nohup` does.

    Nested uses share one list.
    """
    on_main_thread = threading.current_thread() is threading.main_thread()
    handlers = {number: signal.getsignal(number) for number in SIGNALS if on_main_thread}
    caught = next((each for each in handlers.values() if isinstance(each, _Caught)), _Caught())
    usual = (signal.SIG_DFL, signal.default_int_handler)
    taken = [number for number, handler in handlers.items() if handler in usual]
    for number in taken:
        signal.signal(number, caught)
    try:
        yield caught
    finally:
        for number in taken:
            signal.signal(number, handlers[number])
