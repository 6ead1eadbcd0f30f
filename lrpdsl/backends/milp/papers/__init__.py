"""The formulations of five papers, as steps that follow the default's sets and decisions.

They offer the same components, but for the loads on arcs, so the variants' blocks serve them too.
"""

from lrpdsl.backends.milp import loads, routes
from lrpdsl.backends.milp.papers import by_vehicle, timed, two_index

_ASSIGNED = (routes.visit_once, routes.assign_depots, loads.count_orders)
_BY_VEHICLE = (*_ASSIGNED, by_vehicle.add_routes, loads.count_trips, routes.forbid_shuttles)
_TWO_INDEX = (
    *_ASSIGNED,
    routes.conserve_vehicles,
    routes.meet_own_depot,
    two_index.share_depots,
    two_index.lift_loads,
    loads.count_trips,
    loads.forbid_loops,
)

STEPS = {
    "wu2002": (*_BY_VEHICLE, by_vehicle.rank_customers),
    "ozyurt2007": _TWO_INDEX,
    "nikbakhsh2010": (*_BY_VEHICLE, timed.add_arrivals),
    "setak2014": (*_TWO_INDEX, two_index.start_trips_empty),
    "hosseinabadi2017": (*_BY_VEHICLE, timed.add_arrivals_and_waiting),
}
