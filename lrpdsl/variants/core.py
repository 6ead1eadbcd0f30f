"""The capacitated location-routing problem, which every spec is."""

from lrpdsl.problem import UNLIMITED, Field, NativeVariant


class Routing(NativeVariant):
    fields = [
        Field("customers", "demand", float, meaning="delivered whole, in one visit"),
        Field("depots", "opening_cost", float, 0.0, meaning="paid if open and not existing"),
        Field("vehicle", "capacity", float, UNLIMITED, meaning="per trip"),
        Field("vehicle", "fixed_cost", float, 0.0, meaning="per route"),
        Field("vehicle", "distance_cost", float, 1.0, meaning="per unit of distance"),
    ]
