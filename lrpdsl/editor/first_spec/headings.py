"""What people call their tables and columns. Of a field's patterns, the first is the likeliest."""


def having(words: str) -> str:
    """A heading with one of the words, among any others."""
    return rf"(.* )?({words})( .*)?"


NOUNS = {
    "customers": "customer|cust|client|shop|store|outlet|ship ?to|consignee|account|stop|kunden?",
    "depots": "depot|site|warehouse|hub|dc|candidate|yard|distribution cent..|lager|standorte?",
    "facilities": "facility|facilities|tip",
    "stations": "station|charger",
    "plants": "plant|factory|factories|supplier",
    "vehicle": "vehicle|fleet|truck|van|lorry|lorries|fahrzeuge?",
}
ORDERS = "orders?|lines|deliver(y|ies)|shipments?|sales|demands?"
CODE = "id|no|nr|num|number|code|key|ref"

AXES = {
    "lat": [having("lat|latitude|breitengrad")],
    "lon": [having("lon|lng|longitude|längengrad"), "long"],
    "x": [r"((coord|pos)\w* )?x( ?(coord|pos)\w*)?|easting"],
    "y": [r"((coord|pos)\w* )?y( ?(coord|pos)\w*)?|northing"],
}
WINDOW = r"(window|tw|time|deliver\w*)"
FROM = r"opens?|opening( time)?|open(ing)? (at|from)|ready( time)?|earliest.*"
FROM += rf"|{WINDOW} (start|from|opens?)|start( time)?|from"
UNTIL = r"closes?|closing( time)?|open (to|until)|due( time)?|latest.*"
UNTIL += rf"|{WINDOW} (end|to|until|by|closes?)|end( time)?|to|until"
LOADS = [
    having("demand|bedarf"),
    having("pallets?|paletten|cages?|crates?|boxes|cases|parcels?|containers?|bins"),
    having("quantity|qty|units|pieces|menge"),
    having("volume|m3|cbm"),
    having("weight|kg|tonnes|tons|gewicht"),
    "load|order size",
]
OPENING = [having(r"(opening|fixed|set ?up|start ?up) costs?|fit(ting)? out|investment|capex")]
CAPACITY = [having("capacity|cap|throughput|payload|kapazität|max(imum)? load")]
TIME_UNIT = r"( (min\w*|h|hours|s|sec\w*))?"
SERVICE = [
    rf"(service|unload(ing)?)( time| duration)?{TIME_UNIT}",
    rf"(stop|dwell|handling|charging) (time|duration|min\w*){TIME_UNIT}",
]
# By table and field. Those that are named first get the first choice of the columns.
FIELDS = {
    "customers": {
        "pickup": [having("pick ?ups?|returns|empties")],
        "demand": LOADS,
        "service": SERVICE,
        "opening_hours": [r"(opening |open |delivery )?hours|(time |delivery )?windows?"],
        "earliest": [FROM],
        "latest": [UNTIL],
    },
    "depots": {
        "existing": [having("existing|exists|current|open today|in use")],
        "closing_cost": [having("(closing|closure|exit) costs?|leaving")],
        "operating_cost": [having("operating|running|opex"), having("rent|lease|miete")],
        "unit_cost": [having("(handling|variable|unit) costs?|cost (per )?(unit|pallet)")],
        "opening_cost": [*OPENING, "costs?( per)?( (day|week|month|year))?"],
        "capacity": CAPACITY,
        "max_vehicles": ["(max(imum)? )?(vehicles|trucks|vans)"],
        "earliest": [FROM, r"\w+ opens?"],
        "latest": [UNTIL, r"\w+ closes?"],
    },
    "facilities": {"opening_cost": OPENING},
    "stations": {"opening_cost": OPENING, "service": SERVICE},
    "plants": {"opening_cost": OPENING, "capacity": CAPACITY},
    "vehicle": {
        "distance_cost": [having(r"(cost|rate|per) (km|mile|mi|kilomet\w+)")],
        "time_cost": [having("(cost|rate|per) (hour|hr|h)|hourly")],
        "owning_cost": [
            having("owning|ownership|lease|leasing"),
            having(
                "costs? (per )?(year|month|week)|(annual|yearly|monthly|weekly)( fixed)? costs?"
            ),
        ],
        "fixed_cost": [having("fixed|(cost|per) (day|route)|daily|day rate")],
        "capacity": [*CAPACITY, *LOADS[1:]],
        "count": ["(number|no|fleet size)( of .*)?|quantity|qty|available"],
        "max_duration": [having("max (hours|time)|shift")],
    },
}
# A column with one of these words is no order's size, whatever else it says.
NO_LOAD = having(f"{CODE}|price|cost|type|max|capacity|date|pick ?ups?|returns|empties")
DAYS = [
    having("(deliver\\w*|ship\\w*|due|requested) (date|day)|lieferdatum"),
    having("date|datum"),
    "(week ?)?day",
]
STATUS, CANCELLED = [having("status|state")], "cancell?ed|void(ed)?|deleted|rejected|storniert"
# The spans that an amount may be for, with the days of work in each.
SPANS = {
    "year": (having(r"year(ly)?|yr|annual(ly)?|annum|p ?a"), 250),
    "month": (having("month(ly)?"), 21),
    "week": (having("week(ly)?|wk"), 5),
}
MILLIONS = r"\b(millions?|mio|mn)\b|\bm ?([$€£¥₹]|eur|usd|gbp)|[$€£¥₹] ?m\b|000\W?000"
KILOGRAMS = {"kg": 1.0, "t": 1000.0, "lb": 0.45359237}


def ids(table: str) -> list[str]:
    nouns = NOUNS[table] + "|type|class" * (table == "vehicle")
    return ["id", rf"({nouns}) ?({CODE})", nouns, CODE, rf"(({nouns}) )?name", "location|place"]
