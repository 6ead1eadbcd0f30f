"""The facts of a run, apart from the forms in which they are shown."""

from attrs import field, frozen

from lrpdsl.problem import Plan
from lrpdsl.report.itinerary import Itinerary
from lrpdsl.report.proof import Status


@frozen
class Progress:
    """The state of a run. `message` is empty, unless this call brings a warning or other news."""

    seconds: float
    cost: float | None
    lower_bound: float | None
    gap: float | None
    message: str = ""
    open_depots: tuple[str, ...] = ()


@frozen
class MethodResult:
    """What one back end contributed."""

    name: str
    using: str
    status: Status
    cost: float | None
    lower_bound: float | None
    seconds: float


@frozen(kw_only=True, repr=False)
class RunRecord:
    """What is not known is None."""

    status: Status
    cost: float | None = None
    lower_bound: float | None = None
    gap: float | None = None
    costs: dict[str, float] = field(factory=dict)
    totals: dict[str, float] = field(factory=dict)  # by the name of each `total`
    plan: Plan | None = None
    reasons: tuple[str, ...] = ()  # why it is infeasible or unknown
    methods: tuple[MethodResult, ...] = ()
    notes: tuple[str, ...] = ()  # what was left out, and why
    warnings: tuple[str, ...] = ()  # about the settings and the start plan
    faults: tuple[str, ...] = ()  # back ends that failed, or that the verifier contradicted
    seconds: float = 0.0
    stopped: bool = False  # by Ctrl-C or by the caller
    start_cost: float | None = None  # of a valid start plan
    start_costs: dict[str, float] = field(factory=dict)
    start_totals: dict[str, float] = field(factory=dict)
    history: tuple[Progress, ...] = ()  # the cost and the bound over time
    title: str = ""
    itinerary: Itinerary = field(factory=Itinerary)

    @property
    def left_out(self) -> list[str]:
        """The customers who get nothing, not even at another place."""
        unchosen = set(self.itinerary.unchosen)
        return [name for name in self.plan.unserved if name not in unchosen] if self.plan else []

    @property
    def failed(self) -> bool:
        """Whether nothing ran, for want of a method or through an error."""
        return self.status == "unknown" and not self.methods and not self.stopped
