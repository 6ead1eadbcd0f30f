"""Short specs and plans for the tests of the variants, the verifier and the MILP."""

from lrpdsl.language import loads
from lrpdsl.problem import Plan, Route, Stop

# A at the origin, with c1 and c2 at 3 and 7 along a line: one tour covers 14.
DEPOTS = "id x y; A 0 0"
CUSTOMERS = "id x y demand; c1 3 0 4; c2 7 0 5"


def table(name, rows, assignments=""):
    """Rows are separated by semicolons and cells by spaces; a dash is a blank cell."""
    lines = (
        " | ".join("" if cell == "-" else cell for cell in row.split()) for row in rows.split(";")
    )
    return f"{name} {{\n" + "".join(f"| {line} |\n" for line in lines) + f"{assignments}\n}}\n"


def spec(
    statements="", *, depots=DEPOTS, customers=CUSTOMERS, van="", each="", depot="", extensions=()
):
    """`each` and `depot` are assignments for every customer and depot."""
    text = table("depots", depots, depot) + table("customers", customers, each)
    return loads(f"{text}vehicle van {{ {van} }}\n{statements}\n", extensions=extensions)


def matrix(folder, rows):
    """A `travel matrix` statement, for rows written as in `table`."""
    path = folder / "matrix.csv"
    path.write_text("".join(",".join(row.split()) + "\n" for row in rows.split(";")))
    return f'travel matrix {{ distance = "{path}" }}\n'


def plan(*routes, opened=None, **supply):
    """Each route is its depot and stops: "A c1 F c2". F… is a facility, and S… a station."""
    kinds = {"c": "customer", "F": "facility", "S": "station"}
    listed = tuple(
        Route(depot, "van", tuple(Stop(kinds.get(name[0], "depot"), name) for name in stops))
        for depot, *stops in map(str.split, routes)
    )
    return Plan(tuple(opened or {route.depot for route in listed}), listed, **supply)
