"""Several vehicle types, in limited numbers."""

from lrpdsl.problem import UNLIMITED, Field, NativeVariant


class Fleet(NativeVariant):
    fields = [
        Field("vehicle", "count", int, UNLIMITED, meaning="the most routes of this type"),
    ]
