"""A runner's side of the link, for running the MILP alone."""

import math
import time

from lrpdsl.backends import milp
from lrpdsl.features import lower
from lrpdsl.papers.formulations import formulation_named
from lrpdsl.passes import LiftingLink, copy_visits, rewrite
from lrpdsl.verifier import verify


class Recorder:
    def __init__(self, problem, seconds=60.0, start=None):
        self.problem, self.end, self.start = problem, time.monotonic() + seconds, start
        self.costs, self.bound, self.notes = [], -math.inf, []

    def remaining(self):
        return max(0.0, self.end - time.monotonic())

    def offer_plan(self, plan, cost):
        verdict = verify(self.problem, plan)
        assert verdict.violations == ()
        assert verdict.cost <= cost + max(1e-4, 1e-9 * abs(cost))
        self.costs.append(verdict.cost)

    def offer_bound(self, bound):
        self.bound = max(self.bound, bound)

    def incumbent(self):
        return self.start

    def note(self, sentence):
        self.notes.append(sentence)


def run(link, formulation="default", **options):
    rewritten = rewrite(lower(link.problem)).then(copy_visits)
    chosen = formulation_named(formulation)
    milp.run(rewritten.model, LiftingLink(link, rewritten), formulation=chosen, **options)
    return link


def solved(problem, *, start=None, seconds=60.0, **options):
    return run(Recorder(problem, seconds, start), **options)
