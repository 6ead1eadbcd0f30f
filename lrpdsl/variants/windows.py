"""Hard and soft time windows."""

from lrpdsl.problem import UNLIMITED, Field, NativeVariant


class Windows(NativeVariant):
    fields = [
        Field(
            "customers",
            "earliest",
            float,
            0.0,
            meaning="the first start of service",
            quantity="clock",
        ),
        Field(
            "customers",
            "latest",
            float,
            UNLIMITED,
            meaning="the last start that is on time",
            quantity="clock",
        ),
        Field("customers", "late_fee", float, 0.0, meaning="paid once if late"),
        Field(
            "customers", "late_cost", float, 0.0, meaning="per unit of time late", quantity="rate"
        ),
        Field(
            "customers",
            "deadline",
            float,
            UNLIMITED,
            meaning="the last start, however late",
            quantity="clock",
        ),
        Field("depots", "earliest", float, 0.0, meaning="the first departure", quantity="clock"),
        Field("depots", "latest", float, UNLIMITED, meaning="the last return", quantity="clock"),
    ]
