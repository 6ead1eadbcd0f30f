"""The verifier: it prices a plan and lists every rule that the plan breaks, in plain Python."""

from lrpdsl.problem import NodePlan, Plan, Problem, Verdict
from lrpdsl.runtime.garbage import uncollected
from lrpdsl.verifier.day import findings_of, verdict_of
from lrpdsl.verifier.names import to_nodes
from lrpdsl.verifier.periods import verify_periods
from lrpdsl.verifier.reading import read_plan

__all__ = ["read_plan", "to_nodes", "verify"]


@uncollected()
def verify(problem: Problem, plan: Plan | NodePlan) -> Verdict:
    """Price `plan`, valid or not. What has an unknown id or a forbidden arc goes unpriced."""
    if problem.periods:
        return verify_periods(problem, plan)
    return verdict_of(findings_of(problem, plan))
