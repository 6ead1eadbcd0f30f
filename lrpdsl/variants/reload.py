"""Reloads at intermediate facilities and at the route's own depot."""

from lrpdsl.problem import Field, NativeVariant


class Reloads(NativeVariant):
    fields = [
        Field(
            "depots",
            "reload_time",
            float,
            0.0,
            meaning="time spent on a reload",
            quantity="duration",
        ),
        Field("facilities", "opening_cost", float, 0.0, meaning="paid once if any route visits"),
        Field("facilities", "visit_cost", float, 0.0, meaning="per visit"),
        Field("facilities", "reload_time", float, 0.0, meaning="per visit", quantity="duration"),
    ]
