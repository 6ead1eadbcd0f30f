"""Lowering `require` for depots, customers, groups and the plan."""

import math
from typing import Any

import numpy as np
from attrs import evolve

from lrpdsl.features.rules.lowering.conditions import Limit, limits
from lrpdsl.features.rules.lowering.draft import Draft
from lrpdsl.features.rules.lowering.requirements import bar_customers
from lrpdsl.features.rules.lowering.tallies import Tallies, Tally
from lrpdsl.ir import Order, PlanRow
from lrpdsl.problem.rules import CLOCK, is_variable
from lrpdsl.problem.values import text_of


def require_of_customers(draft: Draft) -> None:
    model = draft.model
    needed, barred = (
        limits(draft.rows(model.customers, served), draft.rule)[0] for served in (False, True)
    )
    skip_cost = model.places.skip_cost.copy()
    skip_cost[np.array(model.customers)[needed]] = math.inf
    draft.amend("places", skip_cost=skip_cost)
    bar_customers(draft, barred[:, None])


def require_of_depots(draft: Draft) -> None:
    depots, tallies = draft.model.depots, Tallies(draft, "depot")
    needed, _ = limits(draft.rows(depots, False), draft.rule)
    barred, found = limits(draft.rows(depots, True), draft.rule)
    for limit in found:
        sites, shape = draft.model.sites, [(str(name), w) for name, w in limit.weights.items()]
        if shape == [("load", -1.0)]:
            draft.amend(
                "sites", least_load=np.maximum(sites.least_load, -limit.on(draft.load_steps))
            )
        elif shape in ([("load", 1.0)], [("routes", 1.0)]):
            is_load = shape[0][0] == "load"
            most = (
                limit.on(draft.load_steps) if is_load else np.floor(limit.on(1.0) + limit.tolerance)
            )
            barred |= most < -limit.tolerance
            name = "capacity" if is_load else "most_routes"
            draft.amend("sites", **{name: np.minimum(getattr(sites, name), most.clip(0))})
        else:
            for depot in np.flatnonzero(limit.most < math.inf).tolist():
                tally = tallies.of(limit.weights, depot)
                if most_if_open := _most(tallies, tally, limit, depot):
                    tally.parts["opens", depot] = -most_if_open
                name = owner_name(tallies, "depot", depot)
                draft.append("rows", tally.row(name, upper=0.0, tolerance=limit.tolerance))
    sites = draft.model.sites
    must_open, may_open = sites.must_open | needed & sites.is_alone, sites.may_open & ~barred
    for first in np.flatnonzero(needed & sites.is_first & ~sites.is_alone).tolist():
        options = dict.fromkeys(np.flatnonzero(sites.site == sites.site[first]).tolist(), 1.0)
        name = f"{draft.rule.title}, at {draft.problem.stated.depots.ids[sites.site[first]]}"
        draft.append("rows", PlanRow(name, lower=1.0, opens=options))
    # A depot that must be both gets a row that no plan meets.
    for depot in np.flatnonzero(must_open & ~may_open).tolist():
        draft.append("rows", PlanRow(owner_name(tallies, "depot", depot), upper=-1.0))
    draft.amend("sites", must_open=must_open & may_open, may_open=may_open)


def require_of_sums(draft: Draft) -> None:
    """A lower and an upper limit on one sum make one row."""
    scope, rows = draft.rule.scope, dict[Any, PlanRow]()
    tallies = Tallies(draft, scope)
    barred, found = limits(tallies.cases(), draft.rule)
    for owner in np.flatnonzero(barred).tolist():
        rows[owner] = PlanRow(owner_name(tallies, scope, owner), upper=-1.0)
    for limit in found:
        # The rows keep positive weights, unless a time must be seen to get an upper limit.
        nodes = draft.problem.rules.reach(draft.rule)
        timed = any(is_variable(node, *CLOCK) for node in nodes)
        sign = 1.0 if timed else next(iter(limit.weights.values()))
        weights = {quantity: sign * weight for quantity, weight in limit.weights.items()}
        shape = tuple(map(str, weights)), tuple(weights.values())
        for owner in np.flatnonzero(limit.most < math.inf).tolist():
            tally = tallies.of(weights, owner)
            if (row := rows.get((owner, shape))) is None:
                row = tally.row(owner_name(tallies, scope, owner), tolerance=limit.tolerance)
            most = _most(tallies, tally._replace(constant=sign * tally.constant), limit, owner)
            ends = (
                (row.lower, min(row.upper, most))
                if sign > 0
                else (max(row.lower, -most), row.upper)
            )
            rows[owner, shape] = evolve(row, lower=ends[0] + 0.0, upper=ends[1] + 0.0)
    _add_rows(draft, list(rows.values()))


def owner_name(tallies: Tallies, scope: str, owner: int) -> str:
    draft, rule = tallies.draft, tallies.draft.rule
    if scope == "depot":
        return f"{rule.title}, at {draft.problem.depots.ids[owner]}"
    if rule.group and tallies.groups:
        value = draft.data.cells(rule.group)[tallies.groups[owner][0]]
        return f"{rule.title}, for {text_of(value)}"
    return rule.title


def _most(tallies: Tallies, tally: Tally, limit: Limit, owner: int) -> float:
    own = limit._replace(most=limit.most[owner])
    return float(own.on(tallies.increments(tally) if limit.is_strict else 0.0, -tally.constant))


def _add_rows(draft: Draft, rows: list[PlanRow]) -> None:
    """At most one of some optional customers, who are in no other order, makes an order."""
    taken = {node for order in draft.model.orders for node in order.visits}
    taken.update(np.flatnonzero(np.isinf(draft.model.places.skip_cost)).tolist())
    orders, others = [], []
    for row in rows:
        is_choice = row.upper == 1 and (row.lower <= 0 or row.lower == 1)
        if is_choice and row.counts("served") and taken.isdisjoint(row.served):
            orders.append(Order(row.name, tuple(row.served), row.lower == 1))
            taken.update(row.served)
        elif (
            row.opens
            or row.loads
            or row.routes
            or row.served
            or row.driven
            or not row.lower - row.tolerance <= 0 <= row.upper + row.tolerance
        ):
            others.append(row)
    draft.append("orders", *orders)
    draft.append("rows", *others)
