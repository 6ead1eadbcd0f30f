"""A first echelon, from plants to depots."""

from lrpdsl.problem import UNLIMITED, Field, NativeVariant


class Supply(NativeVariant):
    fields = [
        Field("plants", "capacity", float, UNLIMITED, meaning="the most that it ships"),
        Field("plants", "opening_cost", float, 0.0, meaning="paid if it ships anything"),
    ]
