"""A first plan for many customers, by the savings of Clarke and Wright."""

import numpy as np
from attrs import evolve

from lrpdsl.backends.search.assignment import Assignment
from lrpdsl.backends.search.engine import Engine
from lrpdsl.backends.search.kernels import entry
from lrpdsl.backends.search.kernels.data.records import NONE, SKIPPED
from lrpdsl.backends.search.layout import Layout
from lrpdsl.backends.search.matrices import nearest
from lrpdsl.backends.search.parts import blank, book, join, split
from lrpdsl.backends.search.snapshot import Snapshot
from lrpdsl.problem import Integers

FEWEST = 300  # customers. With fewer, annealing soon forgets where it began
PARTNERS = 20
PASSES = 3  # the later ones pair the ends that are left, which may be far apart


def suits_savings(layout: Layout) -> bool:
    model, on_plans = layout.model, len(layout.rules.records) > layout.rules.route_rule_count
    direct = not (model.reload or model.stations or layout.further_visits)
    return len(layout.customers) > FEWEST and direct and not on_plans


def regrouped(
    engine: Engine, plan: Snapshot, assignment: Assignment, random: np.random.Generator
) -> Snapshot:
    """The better of a plan and one that serves the same customers, as assigned, by savings."""
    layout, model, homes = engine.layout, engine.layout.model, plan.depot_of.copy()
    served = np.flatnonzero(homes >= 0)
    if not len(served):
        return plan
    homes[layout.customers] = np.where(
        assignment.homes < 0, homes[layout.customers], assignment.homes
    )
    homes[[*plan.unserved]] = NONE
    engine.restore(_each_alone(engine, plan, served, homes))
    engine.stiffen()
    ends, near = served, layout.neighbours[served, :PARTNERS]
    for _ in range(PASSES):
        engine.operate(entry.JOIN_ROUTES, order=_pairs(layout, homes, ends, near))
        visits = engine.table("visits")
        ends = served[
            np.maximum(visits["next"], visits["previous"])[served] >= model.customers.stop
        ]
        near = nearest(model, layout.matrices, ends, PARTNERS, ends)
    # Few of the slots are still in use, and far apart.
    parts = split(layout, engine.snapshot(), np.zeros(len(layout.constructs.limits)), 1, random)
    engine.restore(join(parts, engine.empty))
    engine.graft(
        (), random.permutation(layout.customers[assignment.spilled]).tolist(), plan.open_depots
    )
    engine.restore(evolve(engine.snapshot(), weights=plan.weights))
    if engine.snapshot().standing > plan.standing:
        engine.restore(plan)
    return engine.snapshot()


def _each_alone(engine: Engine, plan: Snapshot, served: Integers, homes: Integers) -> Snapshot:
    """A route for each, with the type that carries most in the plan."""
    tables, old = blank(plan, engine.empty), plan.tables["routes"]
    visits, routes = tables["visits"], tables["routes"][: len(served)]
    slots = np.arange(len(served))
    anchors = len(visits) - len(tables["routes"]) + slots
    visits["route"][[*plan.unserved]], visits["route"][served] = SKIPPED, slots
    for side in "next", "previous":
        visits[side][served], visits[side][anchors] = anchors, served
    routes["depot"], routes["size"] = homes[served], 1
    routes["vehicle"] = np.bincount(old["vehicle"], old["size"]).argmax()
    book(tables, len(served))
    return Snapshot(tables, plan.weights)


def _pairs(layout: Layout, depot_of: Integers, ends: Integers, near: Integers) -> Integers:
    """The pairs at one depot, end to end, those that would save most first."""
    lasts, firsts = np.broadcast_arrays(ends[:, None], near)
    together = (depot_of[lasts] == depot_of[firsts]) & (lasts != firsts)
    lasts, firsts, length = lasts[together], firsts[together], layout.model.travel.distances
    homeward, outward = np.zeros((2, len(depot_of)))
    homeward[ends], outward[ends] = length(ends, depot_of[ends]), length(depot_of[ends], ends)
    homeward = np.where(layout.vehicles["returns"].any(), homeward, 0.0)
    with np.errstate(invalid="ignore"):
        savings = homeward[lasts] + outward[firsts] - length(lasts, firsts)
    return np.column_stack([lasts, firsts])[np.argsort(-savings, kind="stable")].ravel()
