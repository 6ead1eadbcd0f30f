"""Invented maps, and specs on them. Positions are kilometres east and north of 47 N, 9 E."""

import math
from xml.sax.saxutils import quoteattr

KM = 1 / 111.17  # in degrees of latitude


def position(east, north):
    return round(47 + north * KM, 6), round(9 + east * KM / math.cos(math.radians(47.1)), 6)


class Map:
    def __init__(self):
        self.nodes, self.node_tags, self.ways = {}, {}, []

    def node(self, point, **tags):
        number = self.nodes.setdefault(position(*point), len(self.nodes) + 1)
        self.node_tags.setdefault(number, {}).update(tags)
        return number

    def way(self, *points, **tags):
        self.ways.append(([self.node(point) for point in points], tags))

    def road(self, *points, **tags):
        self.way(*points, **{"highway": "secondary"} | tags)

    def write(self, path):
        def tags(pairs):
            return "".join(f'<tag k="{key}" v={quoteattr(text)}/>' for key, text in pairs.items())

        lines = [
            f'<node id="{number}" lat="{lat}" lon="{lon}">{tags(self.node_tags[number])}</node>'
            for (lat, lon), number in self.nodes.items()
        ]
        for number, (nodes, own) in enumerate(self.ways, 1):
            refs = "".join(f'<nd ref="{node}"/>' for node in nodes)
            lines.append(f'<way id="{number}">{refs}{tags(own)}</way>')
        path.write_text('<osm version="0.6">\n' + "\n".join(lines) + "\n</osm>\n", "utf-8")
        return path


def valley():
    """From 0, 0 to 4, 0 it is 4 km under a low bridge, and 10 km round a lake."""
    drawn = Map()
    drawn.road((-1, 0), (0, 0), (1, 0), highway="primary")
    drawn.road((1, 0), (3, 0), highway="primary", maxheight="3.2")
    drawn.road((3, 0), (4, 0), (5, 0), highway="primary")
    drawn.road((1, 0), (1, 3), (3, 3), (3, 0))
    drawn.road((5, 0), (5, -2), maxweight="7.5")
    drawn.road((5, -2), (6, -2))
    drawn.road((0, -0.5), (0.5, -0.5), highway="residential")  # which nothing joins
    drawn.way((1.5, 1), (2.5, 1), (2.5, 2), (1.5, 2), (1.5, 1), natural="water")
    drawn.way((-3, -3), (9, -3), natural="coastline")
    drawn.way((2, 1), (2, -3), waterway="river")
    drawn.node((0, 0.2), place="village", name="Westby")
    drawn.node((4, 0.2), place="town", name="Öst <b>")
    return drawn


def grid(side, step):
    """A town with one-way streets, and a river that only the outermost streets cross."""
    drawn = Map()
    drawn.road((-2, 0), (-2, 1))  # which nothing joins
    for line in range(side):
        points = [(line * step, along * step) for along in range(side)]
        inner = 0 < line < side - 1
        drawn.road(
            *points, highway="residential", oneway="yes" if line % 3 == 1 and inner else "no"
        )
        across = [(north, east) for east, north in points]
        for part in (across[: side // 2], across[side // 2 :]) if inner else [across]:
            drawn.road(*part, **{"maxheight": "3"} if line % 4 == 2 else {})
    return drawn


def table(name, places, **columns):
    rows = [["id", "lat", "lon", *columns]]
    rows += [[key, *position(*point), *columns.values()] for key, point in places.items()]
    return f"{name} {{\n" + "".join(f"| {' | '.join(map(str, row))} |\n" for row in rows) + "}\n"


def spec(path, customers=None, travel="", more="vehicle van { capacity = 9 }", depots=None):
    return (
        table("depots", depots or {"D": (0, 0)})
        + table("customers", customers or {"far": (4, 0), "near": (-0.5, 0)}, demand=1)
        + f'travel roads {{ map = "{path.as_posix()}"\n{travel} }}\n{more}\n'
    )
