"""HiGHS in a process that can be killed: arrays go in, incumbents and bounds come out.

with Worker() as worker:  # starts at once, so build the program meanwhile
    outcome = worker.solve(program, link.remaining, on_solution=..., on_bound=...)
"""

from lrpdsl.runtime.highs.program import LARGEST_NUMBER, Assignment, Outcome, Program
from lrpdsl.runtime.highs.worker import Worker

__all__ = ["LARGEST_NUMBER", "Assignment", "Outcome", "Program", "Worker"]
