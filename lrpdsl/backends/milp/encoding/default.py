"""The default formulation's steps."""

from lrpdsl.backends.milp.encoding import clock, loads, routes, shares

STEPS = (
    routes.visit_once,
    routes.conserve_vehicles,
    routes.assign_depots,
    routes.meet_own_depot,
    routes.link_neighbours,
    shares.share_orders,
    loads.add_loads,
    loads.count_trips,
    loads.forbid_loops,
    clock.add_clock,
)
