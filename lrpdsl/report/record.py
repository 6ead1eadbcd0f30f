"""The facts of a run, apart from the forms in which they are shown."""

from attrs import field, frozen

from lrpdsl.problem import Plan, ScenarioName
from lrpdsl.report.alternatives import Alternatives
from lrpdsl.report.difference import Difference, NetworkChange, PricedPlan, difference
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
    baseline: PricedPlan | None = None  # the start plan
    alternatives: Alternatives | None = None  # from `explain`
    history: tuple[Progress, ...] = ()  # the cost and the bound over time
    title: str = ""
    scenario: ScenarioName = field(factory=ScenarioName)
    itinerary: Itinerary = field(factory=Itinerary)

    @property
    def name(self) -> str:
        """The title, with what was set for this run."""
        changes = self.scenario.changes
        return f"{self.title} ({changes})" if self.title and changes else self.title or changes

    @property
    def start_cost(self) -> float | None:
        return self.baseline.cost if self.baseline else None

    @property
    def start_costs(self) -> dict[str, float]:
        return self.baseline.costs if self.baseline else {}

    @property
    def start_totals(self) -> dict[str, float]:
        return self.baseline.totals if self.baseline else {}

    @property
    def difference(self) -> Difference | None:
        """From the baseline to the plan, if there are both."""
        if self.baseline is None or self.plan is None or self.cost is None:
            return None
        own = PricedPlan(self.plan, self.cost, self.costs, self.totals, self.itinerary)
        return difference(self.baseline, own)

    @property
    def decision(self) -> NetworkChange | None:
        """What the plan opens, closes and keeps, of the baseline's depots or the `existing`."""
        existing = tuple(each.depot for each in self.itinerary.depots if each.existing)
        today = self.baseline.plan.open_depots if self.baseline else existing
        return NetworkChange.between(today, self.plan.open_depots) if self.plan else None

    @property
    def left_out(self) -> list[str]:
        """The customers who get nothing, not even at another place."""
        unchosen = set(self.itinerary.unchosen)
        return [name for name in self.plan.unserved if name not in unchosen] if self.plan else []

    @property
    def failed(self) -> bool:
        """Whether nothing ran, for want of a method or through an error."""
        return self.status == "unknown" and not self.methods and not self.stopped
