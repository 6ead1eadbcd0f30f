"""The part that variants and stages have in common: a name, fields, and their values."""

import re
from collections.abc import Sequence
from typing import Any, ClassVar

from lrpdsl.problem.errors import SpecError
from lrpdsl.problem.fields import REQUIRED, Field, Owner


class Declared:
    """Something that a spec can name and configure. `settings` holds its own fields' values."""

    name: ClassVar[str]  # the class's name in snake case, unless it sets one
    fields: ClassVar[Sequence[Field]] = ()
    _owner: ClassVar[Owner]

    def __init_subclass__(cls) -> None:
        if "name" not in cls.__dict__:
            cls.name = re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "_", cls.__name__).lower()

    def __init__(self, **settings: Any) -> None:
        defaults = {
            entry.name: entry.default for entry in self.fields if entry.table == self._owner
        }
        self.settings: dict[str, Any] = defaults | settings
        for name, value in self.settings.items():
            if name not in defaults:
                raise SpecError(f"'{self.name}' has no setting '{name}'")
            if value is REQUIRED:
                raise SpecError(f"'{self.name}' needs a value for '{name}'")

    def __repr__(self) -> str:
        settings = ", ".join(f"{name} = {value!r}" for name, value in self.settings.items())
        return f"{self.name}({settings})"
