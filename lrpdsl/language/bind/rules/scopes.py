"""What each scope of a rule reads."""

from lrpdsl.problem.rules import SUMMED

PLACES = ("depots", "customers", "facilities", "stations")
STATES = {"depot": "open", "customer": "served"}
# By scope, each with its meaning. A track's `start` has one of its own.
VARIABLES = {
    "leg": {"distance": "its length", "time": "its driving time", "load": "what is on board"},
    "stop": {
        "elapsed": "the time from the route's departure to the start of service",
        "load": "what is on board on leaving",
    },
    "route": {
        "distance": "its length",
        "duration": "the time from its departure to its end",
        "load": "what it delivers",
    },
    "depot": {
        "open": "whether it is open",
        "load": "what is loaded there",
        "routes": "the number of its routes",
    },
    "customer": {"served": "whether it is served"},
}
SUMS = {"route": ("stops", "legs"), "group": ("depots", "customers"), "plan": tuple(SUMMED)}
OWN_COLUMNS = {"stop": PLACES, "depot": ("depots",), "customer": ("customers",)}
OWNERS = dict.fromkeys(("stop", "route", "start"), ("vehicle", "depot"))
OWNERS_OF_LEG = ("vehicle", "depot", "from", "to")
TABLES = {"vehicle": ("vehicles",), "depot": ("depots",), "from": PLACES, "to": PLACES}


def counting(over: str, scope: str) -> str:
    """How to count, for one who wrote `stops <= 3`."""
    term = {"stops": "is_customer", "depots": "open", "customers": "served"}.get(over, "1")
    if over in SUMS["route"] and scope != "route":
        return f"to count a route's, write sum({over}, {term}) per route"
    if over in SUMS["group"] and scope == "route":
        over, term = "stops", f"is_{SUMMED[over]}"
    ending = "" if over in SUMS.get(scope, ()) else ", without 'per'"
    return f"to count them, write sum({over}, {term}){ending}"
