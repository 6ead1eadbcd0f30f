"""Existing depots, and rules on which depots are open."""

from lrpdsl.problem import UNLIMITED, Field, NativeVariant


class Network(NativeVariant):
    fields = [
        Field("depots", "existing", bool, False, meaning="open today, so it pays no opening cost"),
        Field("depots", "operating_cost", float, 0.0, meaning="paid if open"),
        Field(
            "depots",
            "closing_cost",
            float,
            0.0,
            meaning="paid if existing and not open",
            minimum=-UNLIMITED,
        ),
    ]
