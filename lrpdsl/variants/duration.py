"""A limit on the time that a route takes."""

from lrpdsl.problem import UNLIMITED, Field, NativeVariant


class Duration(NativeVariant):
    fields = [
        Field(
            "customers",
            "service",
            float,
            0.0,
            meaning="time spent at the customer",
            quantity="duration",
        ),
        Field(
            "vehicle", "max_duration", float, UNLIMITED, meaning="per route", quantity="duration"
        ),
    ]
