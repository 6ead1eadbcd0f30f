"""From rules to the constructs of the intermediate model. What has none is refused."""

from collections.abc import Iterable

import numpy as np

from lrpdsl.features.rules.lowering import plan_limits, requirements
from lrpdsl.features.rules.lowering.costs import charge
from lrpdsl.features.rules.lowering.draft import Draft, depot_classes
from lrpdsl.ir import Model
from lrpdsl.problem import Diagnostic, Problem, SpecError
from lrpdsl.problem.expressions import Call, Literal
from lrpdsl.problem.rules import ROUTE_SCOPES, Rule

__all__ = ["depot_classes", "lower_rules"]

REQUIRE = {
    "leg": requirements.require_on_legs,
    "stop": requirements.require_at_stops,
    "route": requirements.require_of_routes,
    "depot": plan_limits.require_of_depots,
    "customer": plan_limits.require_of_customers,
    "group": plan_limits.require_of_sums,
    "plan": plan_limits.require_of_sums,
}


def lower_rules(problem: Problem, model: Model, rules: Iterable[Rule]) -> Model:
    """Raises `SpecError`, with a diagnostic for each rule that is refused."""
    draft, errors = Draft(problem, model), list[Diagnostic]()
    # Limits come first, since they bound the quantities that costs follow.
    for rule in sorted(rules, key=lambda rule: rule.verb != "require"):
        if rule.scope in (*ROUTE_SCOPES, "customer") and not model.customers:  # an idle period
            continue
        draft.rule, node = rule, rule.expression
        try:
            with np.errstate(all="ignore"):  # NaN stands for a missing value
                if rule.verb == "require":
                    REQUIRE[rule.scope](draft)
                    continue
                if rule.where:
                    zero = Literal(0.0, "0", location=node.location, type="number")
                    node = Call("if", (rule.where, node, zero), location=node.location)
                charge(draft, rule.scope, node)
        except SpecError as error:
            errors += error.diagnostics
    if errors:
        raise SpecError(*dict.fromkeys(errors))
    return draft.model
