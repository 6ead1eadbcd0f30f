"""What a plan is drawn over: the extract's main roads, water and towns, within a bounded size."""

import math
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from lrpdsl.io.roads.cache import Arrays, cached, key_of
from lrpdsl.io.roads.graph import check_unchanged
from lrpdsl.io.roads.lines import FINEST, thinned
from lrpdsl.io.roads.progress import LOG
from lrpdsl.problem import Floats, Travel
from lrpdsl.problem.roads import Extract

Box = tuple[float, float, float, float]  # south, west, north and east

CREDIT, CREDIT_LINK = "© OpenStreetMap contributors", "https://www.openstreetmap.org/copyright"
# Each class of line, the most needed first: its tags, and the widest view in degrees that has it.
LINES = {
    "motorway": ("highway", "motorway trunk", 360.0),
    "main": ("highway", "primary motorway_link trunk_link", 12.0),
    "coast": ("natural", "coastline", 360.0),
    "river": ("waterway", "river canal", 6.0),
    "secondary": ("highway", "secondary tertiary primary_link secondary_link tertiary_link", 3.0),
    "street": ("highway", "unclassified residential living_street pedestrian", 0.7),
}
WATER = ("natural", "water"), ("waterway", "riverbank"), ("landuse", "reservoir")
RANKS = ("city", "town", "village", "suburb", "hamlet", "quarter", "neighbourhood")
MOST_LINE_POINTS, MOST_WATER_POINTS, MOST_TOWNS = 45_000, 15_000, 400
DETAIL = 12_000  # parts of the view's width, of which less than one is not drawn


class Town(NamedTuple):
    name: str  # the map's text, which anyone can edit
    lat: float
    lon: float
    rank: int  # its place in RANKS


class Basemap(NamedTuple):
    """Each line or ring has rows of latitude and longitude."""

    lines: Mapping[str, Sequence[Floats]]  # by each class of LINES
    water: Sequence[Floats]  # the rings of lakes, wide rivers and the sea, and of their islands
    towns: Sequence[Town]  # the largest first
    credit: str = CREDIT
    credit_link: str = CREDIT_LINK


def basemap(travel: Travel, box: Box) -> Basemap | None:
    """None without an extract, or for a box across the date line."""
    if travel.roads is None or (extract := travel.roads.extract) is None or box[1] >= box[3]:
        return None
    key = key_of(extract.digest, "basemap", np.array(box, float).round(5))
    arrays = cached(key, lambda: _drawn(extract, box))
    lines = {
        name: np.split(arrays[name], arrays[f"{name} ends"])[:-1] for name in (*LINES, "water")
    }
    towns = zip(arrays["names"].tolist(), arrays["towns"].tolist(), strict=True)
    water = lines.pop("water")
    return Basemap(lines, water, [Town(name, y, x, int(rank)) for name, (y, x, rank) in towns])


def _drawn(extract: Extract, box: Box) -> Arrays:
    import shapely

    width = max(box[2] - box[0], (box[3] - box[1]) * math.cos(math.radians(box[0])))
    shapes, towns = _read(extract, box, [name for name in LINES if width <= LINES[name][2]])
    frame, finest = shapely.box(*box), max(width / DETAIL, FINEST / 2)
    arrays, room = Arrays(), MOST_LINE_POINTS
    for name in LINES:
        lines = shapely.clip_by_rect(shapely.MultiLineString(shapes[name]), *box)
        shapes[name] = shapely.get_parts(shapely.line_merge(lines, directed=name == "coast"))
        arrays |= _packed(
            name, _within(shapes[name], finest, room if name == "street" else room // 2)
        )
        room -= len(arrays[name])
    lakes = shapely.intersection(shapely.make_valid(shapes["water"]), frame)
    water = shapely.get_parts(shapely.union_all([*lakes, *_sea(shapes["coast"], frame)]))
    rings = shapely.get_rings(water[shapely.area(water) > (6 * finest) ** 2])
    arrays |= _packed("water", _within(rings, finest, MOST_WATER_POINTS))
    towns = sorted(towns)[:MOST_TOWNS]
    arrays["names"] = np.array([name for *_, name in towns], str)
    arrays["towns"] = np.array([(lat, lon, rank) for rank, _, lat, lon, _ in towns])
    return arrays


def _read(extract: Extract, box: Box, classes: Sequence[str]) -> tuple[dict[str, Any], list[Any]]:
    """The shapes that meet the box, by class, and its towns."""
    import osmium
    import shapely
    from osmium.filter import TagFilter

    check_unchanged(extract)
    LOG.info("drawing the basemap: this happens once for each area")
    class_of = {(LINES[c][0], value): c for c in classes for value in LINES[c][1].split()}
    wanted = TagFilter(*class_of, *WATER, *(("place", rank) for rank in RANKS))
    reader = osmium.FileProcessor(extract.path).with_areas(TagFilter(*WATER)).with_filter(wanted)
    shapes, towns, factory = defaultdict[str, Any](list), [], osmium.geom.WKBFactory()
    view = shapely.box(box[1], box[0], box[3], box[2])
    for each in reader:
        tags, shape = each.tags, None
        if each.is_node() and tags.get("place") in RANKS and "name" in tags:
            if box[0] <= each.lat <= box[2] and box[1] <= each.lon <= box[3]:
                people = int(re.sub(r"[^0-9]", "", tags.get("population", ""))[:9] or 0)
                towns.append(
                    (RANKS.index(tags["place"]), -people, each.lat, each.lon, tags["name"])
                )
        elif each.is_way() and tags.get("area") != "yes":
            name = next(filter(None, (class_of.get((tag.k, tag.v)) for tag in tags)), "")
            shape = shapely.MultiLineString(_stretches(each)) if name else None
        elif each.is_area() and any(tags.get(key) == value for key, value in WATER):
            with suppress(RuntimeError):  # the extract's edge may cut an outline open
                name, shape = "water", shapely.from_wkb(factory.create_multipolygon(each))
        if shape is not None and view.intersects(shape.envelope):
            shapes[name].extend(shapely.get_parts(shapely.transform(shape, np.fliplr)))
    return shapes, towns


def _stretches(way: Any) -> list[list[tuple[float, float]]]:
    """An extract may lack the nodes of a way that lie outside it."""
    runs = groupby(way.nodes, lambda node: node.location.valid())
    lines = ([(node.lon, node.lat) for node in run] for is_known, run in runs if is_known)
    return [line for line in lines if len(line) > 1]


def _sea(coasts: Any, frame: Any) -> list[Any]:
    """The faces that lie to the right of a coast and never to its left, as the sea does."""
    import shapely

    pieces = shapely.get_parts(shapely.union_all([*coasts, frame.exterior]))
    faces = shapely.get_parts(shapely.polygonize(pieces))
    sides: list[list[Floats]] = [[], []]
    for first, second in (shapely.get_coordinates(coast)[:2] for coast in coasts):
        north, east = 1e-7 * (second - first) / math.dist(first, second)
        for side, sign in zip(sides, (1, -1), strict=True):
            side.append((first + second) / 2 + sign * np.array([-east, north]))
    wet, dry = (shapely.intersects(faces, shapely.MultiPoint(side)) for side in sides)
    return list(faces[wet & ~dry])


def _within(lines: Any, finest: float, most_points: int) -> Any:
    """Thinning stops short of distorting the lines. After that the shortest go."""
    import shapely

    lines = thinned(lines[np.argsort(-shapely.length(lines))], most_points, finest, 8 * finest)
    return lines[np.cumsum(shapely.get_num_coordinates(lines)) <= most_points]


def _packed(name: str, lines: Any) -> Arrays:
    import shapely

    counts = shapely.get_num_coordinates(lines)
    return {name: shapely.get_coordinates(lines), f"{name} ends": np.cumsum(counts[counts > 0])}
