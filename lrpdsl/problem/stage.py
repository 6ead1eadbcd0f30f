"""The declaration of a step of a heuristic pipeline."""

from typing import Any

from lrpdsl.problem.declared import Declared


class Stage(Declared):
    """A step of a `pipeline`. Its arguments are its `Field("stage", …)` fields."""

    _owner = "stage"

    def run(self, search: Any) -> None:
        """Edit the working plan through `search`, until done or `search.finished`."""
        raise NotImplementedError(f"the stage '{self.name}' has no run method")
