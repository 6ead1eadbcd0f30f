"""Lowering `cost`. Its straight terms become prices, and the others curves."""

import math

import numpy as np

from lrpdsl.features.rules.lowering.curves import CostCurve, curves, priced
from lrpdsl.features.rules.lowering.draft import Draft
from lrpdsl.features.rules.lowering.forms import Form, Numbers
from lrpdsl.features.rules.lowering.plan_limits import owner_name
from lrpdsl.features.rules.lowering.route_costs import charge_routes
from lrpdsl.features.rules.lowering.step_costs import charge_steps, charge_sum, check_amounts
from lrpdsl.features.rules.lowering.tallies import Tallies
from lrpdsl.features.rules.lowering.tracks import with_steps
from lrpdsl.ir import Kink, PiecewiseCost, PlanRow
from lrpdsl.problem import Floats, tolerance_of
from lrpdsl.problem.expressions import Expression
from lrpdsl.problem.rules import SUMMED, Sum


def charge(draft: Draft, scope: str, node: Expression, weight: Numbers = 1.0) -> None:
    """`weight` is a number, or one for each kind of route, depot or customer."""
    if scope in ("leg", "stop"):
        charge_steps(draft, scope, node, weight)
    elif scope in ("group", "plan"):
        _charge_sums(draft, scope, node)
    elif scope == "route":
        charge_routes(draft, node, weight)
    else:
        (_charge_depots if scope == "depot" else _charge_customers)(draft, node, weight)


def _charge_always(draft: Draft, amount: float) -> None:
    """Every plan has the first depot either open or closed."""
    sites, first = draft.model.sites, amount * (np.array(draft.model.depots) == 0)
    draft.amend("sites", open_cost=sites.open_cost + first, closed_cost=sites.closed_cost + first)


def _charge_customers(draft: Draft, node: Expression, weight: Numbers) -> None:
    customers, skip_cost = draft.model.customers, draft.model.places.skip_cost.copy()
    optional, amounts = np.isfinite(skip_cost[customers]), []
    for served in False, True:
        cases = draft.rows(customers, served)
        amounts.append(priced(cases, node, weight * (optional | served))[0])
        check_amounts(cases, amounts[-1], node)
    always = np.where(optional, np.minimum(*amounts), amounts[1])
    visits = np.zeros(len(skip_cost))
    visits[customers] = amounts[1] - always
    skip_cost[customers] += amounts[0] - always
    _charge_always(draft, math.fsum(always))
    draft.amend("places", skip_cost=skip_cost)
    charge_sum(draft, with_steps(draft.idle_track(), "stop", adds=visits * ~draft.is_shared))
    # A stop's price would be paid at each visit of a shared order.
    if once := {n: float(visits[n]) for n in np.flatnonzero(visits * draft.is_shared).tolist()}:
        paid, tolerance = PiecewiseCost.of([[Kink(0.0, 0.0, 1.0)]]), tolerance_of(visits)
        draft.append("rows", PlanRow(draft.rule.title, served=once, cost=paid, tolerance=tolerance))


def _charge_depots(draft: Draft, node: Expression, weight: Numbers) -> None:
    closed, opened = (draft.rows(draft.model.depots, state) for state in (False, True))
    if_closed, (if_open, prices, rest) = (
        priced(closed, node, weight)[0],
        priced(opened, node, weight),
    )
    if_open += _charge_curves(Tallies(draft, "depot"), "depot", rest, len(if_open), node)
    check_amounts(closed, if_closed, node)
    check_amounts(opened, if_open, node)
    named = {str(quantity): price for quantity, price in prices.items()}
    sites = draft.model.sites.paying_if_closed(if_closed)
    draft.amend(
        "sites",
        open_cost=sites.open_cost + if_open.clip(0),
        closed_cost=sites.closed_cost,
        unit_cost=sites.unit_cost + named.get("load", 0.0),
        route_cost=sites.route_cost + named.get("routes", 0.0),
    )


def _charge_sums(draft: Draft, scope: str, node: Expression) -> None:
    tallies = Tallies(draft, scope)
    cases = tallies.cases()
    fixed, prices, rest = priced(cases, node, 1.0)
    fixed += _charge_curves(tallies, scope, rest, len(fixed), node)
    check_amounts(cases, fixed, node)
    _charge_always(draft, math.fsum(fixed))
    for quantity, price in prices.items():
        assert isinstance(quantity, Sum)
        weight = price[0]
        if tallies.groups:
            by_node = np.zeros(draft.model.node_count)
            by_node[np.concatenate(tallies.groups)] = np.repeat(price, [*map(len, tallies.groups)])
            weight = by_node[getattr(draft.model, quantity.over)]
        if draft.model.customers or quantity.over == "depots":
            charge(draft, SUMMED[quantity.over], quantity.term, weight)


def _charge_curves(
    tallies: Tallies, scope: str, form: Form, owners: int, node: Expression
) -> Floats:
    """Adds a row for each side of each curve. Gives, by owner, the curves' least values."""
    draft, least, rows = tallies.draft, np.zeros(owners), []
    for owner in range(owners if form.terms else 0):
        for weights, part in curves(form, owner, node):
            tally, tolerance = tallies.of(weights, owner), draft.tolerance(weights)
            low, high = (end + tally.constant for end in tallies.span(tally))
            curve = CostCurve(weights, part, low, high, node)
            least[owner] += curve.least
            for sign in 1, -1:
                offset, amounts = (
                    sign * tally.constant,
                    [tally.constant, *tallies.increments(tally)],
                )
                if not (kinks := curve.kinks(sign, amounts, tolerance)):
                    continue
                side = tallies.of({q: sign * weight for q, weight in weights.items()}, owner)
                if scope == "depot" and kinks[0].threshold < 0:  # a closed depot must pay nothing
                    offset = kinks[0].threshold
                    side.parts["opens", owner] = -offset
                kinks = [kink._replace(threshold=kink.threshold - offset) for kink in kinks]
                name, cost = owner_name(tallies, scope, owner), PiecewiseCost.of([kinks])
                rows.append(side.row(name, cost=cost, tolerance=tolerance))
    draft.append("rows", *rows)
    return least
