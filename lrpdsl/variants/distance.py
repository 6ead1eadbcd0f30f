"""A limit on the distance of a route."""

from lrpdsl.problem import UNLIMITED, Field, Variant


class MaxDistance(Variant):
    fields = [
        Field("vehicle", "max_distance", float, UNLIMITED, meaning="per route"),
    ]
