"""What the statements of a spec, other than its tables and travel, come to."""

import math
from collections.abc import Mapping
from pathlib import PureWindowsPath
from typing import Literal

from attrs import field, frozen

from lrpdsl.problem.travel import Travel

WindowKind = Literal["none", "hard", "soft"]


@frozen
class Opening:
    """`open` and `close`. Depots are row numbers."""

    forced_open: frozenset[int] = frozenset()
    forced_closed: frozenset[int] = frozenset()
    at_least: int = 0
    at_most: float = math.inf


@frozen
class Reload:
    """`reload at`, or its mirror `unload at`."""

    facilities: bool = False
    depot: bool = False
    unloading: bool = False
    any_depot: bool = False  # with `depot`: at any open one, wherever a facility could be

    def __bool__(self) -> bool:
        return self.facilities or self.depot


@frozen(eq=False)
class DirectSupply:
    """`supply direct`: `rate` per unit per distance."""

    travel: Travel
    rate: float


@frozen(eq=False)
class _TruckSupply:
    """Supply by a vehicle type, with its fields."""

    travel: Travel
    vehicle: str
    capacity: float = math.inf
    fixed_cost: float = 0.0
    distance_cost: float = 1.0
    count: float = math.inf


@frozen(eq=False)
class RoutedSupply(_TruckSupply):
    """`supply routed by`: tours from a plant through depots."""


@frozen(eq=False)
class ShuttledSupply(_TruckSupply):
    """`supply shuttled by`: whole trips from a plant to one depot. `count` limits the trips."""

    def fewest_trips(self, amount: float, tolerance: float) -> int:
        if not (tolerance < amount < math.inf and self.capacity):
            return 0
        return max(1, math.ceil((amount - tolerance) / self.capacity))


AnySupply = DirectSupply | RoutedSupply | ShuttledSupply


@frozen
class ScenarioName:
    """What tells a problem from others of the same spec."""

    spec: str = ""  # the name of its file
    params: Mapping[str, str] = field(factory=dict)  # those of `--set`, as they were written
    uses: tuple[str, ...] = ()  # those of `--use`
    depots: int | None = None  # how many a sweep has it open
    sweep: str | None = None  # the path of that sweep's page, from the run's own

    @property
    def changes(self) -> str:
        """How it differs from the spec as written, such as `growth = 1.2, exactly 2 depots`."""
        parts = [f"with {name}" for name in self.uses]
        parts += [f"{name} = {_without_folders(value)}" for name, value in self.params.items()]
        if self.depots is not None:
            parts.append(f"exactly {self.depots} depot{'s' * (self.depots != 1)}")
        return ", ".join(parts)


def _without_folders(value: str) -> str:
    """A report is sent on, and should not show where its author keeps files."""
    path = PureWindowsPath(value.strip('"'))  # which knows both separators
    return path.name if path.root or path.parts[:1] == ("~",) else value


@frozen
class RunDefaults:
    """`solve { … }`. None leaves the choice to the caller or to the runner."""

    method: str | None = None
    time_limit: float | None = None  # seconds
    threads: int | None = None
    seed: int | None = None
    pipeline: str | None = None
    formulation: str | None = None
    bound: str | None = None
