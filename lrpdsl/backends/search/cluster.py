"""Other machines, as the search sees them."""

from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, NamedTuple


class Cluster(NamedTuple):
    submit: Callable[[Any], Future[Any]]  # a task, which it calls with a test for cancellation
    slots: int
    trouble: Callable[[Any], str]  # of an answer: why it is not the task's own, or nothing
