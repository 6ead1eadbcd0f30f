"""The declaration of a value that a spec can set."""

import enum
import math
from typing import Any, Literal

from attrs import field, frozen

Owner = Literal[
    "depots", "customers", "facilities", "stations", "plants", "vehicle", "statement", "stage"
]
QuantityKind = Literal["plain", "clock", "duration", "rate", "speed"]

UNLIMITED = math.inf


class Required(enum.Enum):
    REQUIRED = "required"


REQUIRED = Required.REQUIRED


@frozen
class Field:
    """A column of a table, or an entry of a vehicle, of a variant's statement or of a stage.

    `kind` is float, int, bool or str. A limit that may be absent has the default `math.inf`.
    Editors and the reference of fields show `meaning` and `unit`.
    """

    table: Owner
    name: str
    kind: type = float
    default: Any = REQUIRED
    meaning: str = field(default="", kw_only=True)
    # What a number counts, such as "money" or "load". A time's unit follows from `quantity`.
    unit: str = field(default="", kw_only=True)
    minimum: float = field(default=0.0, kw_only=True)
    maximum: float = field(default=math.inf, kw_only=True)
    choices: tuple[str, ...] = field(default=(), kw_only=True)
    # Which units make sense: 08:00 for a clock, 10 min for a duration, 90/h for a rate.
    quantity: QuantityKind = field(default="plain", kw_only=True)
