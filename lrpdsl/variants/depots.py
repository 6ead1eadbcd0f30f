"""Limits on what a depot handles, and what its work costs."""

from lrpdsl.problem import UNLIMITED, Field, NativeVariant


class Depots(NativeVariant):
    fields = [
        Field("depots", "capacity", float, UNLIMITED, meaning="the most load"),
        Field("depots", "min_load", float, 0.0, meaning="the least load, if open"),
        Field("depots", "unit_cost", float, 0.0, meaning="per unit of load"),
        Field("depots", "vehicle_cost", float, 0.0, meaning="per route from here"),
        Field("depots", "max_vehicles", int, UNLIMITED, meaning="the most routes from here"),
    ]
