"""The networks that a plan was chosen over."""

from collections.abc import Iterator
from typing import Any

from attrs import asdict, field, frozen

from lrpdsl.report.layout import Block, TextTable, money, percent, signed, some_of
from lrpdsl.report.proof import Status

Row = dict[str, Any]


@frozen(kw_only=True)
class OtherPlan:
    """The best plan found of some kind. `lower_bound` holds for every plan of that kind."""

    status: Status
    cost: float | None = None
    lower_bound: float | None = None
    extra: float | None = None  # over the cost of the chosen plan
    least_extra: float | None = None  # the bound, less that cost
    costs: dict[str, float] = field(factory=dict)
    open_depots: tuple[str, ...] = ()
    depot_sizes: dict[str, str] = field(factory=dict)
    opened: tuple[str, ...] = ()  # those that the chosen plan does not open
    closed: tuple[str, ...] = ()
    idle: tuple[str, ...] = ()  # of those opened, the ones that it does not use

    def changes(self, but: str = "") -> str:
        opened = [
            f"{name} (idle)" if name in self.idle else name for name in self.opened if name != but
        ]
        kinds = {"opens": opened, "closes": [name for name in self.closed if name != but]}
        words = [f"{verb} {some_of(names)}" for verb, names in kinds.items() if names]
        return "; ".join(["it stands idle"] * (but in self.idle) + words)

    def to_dict(self) -> Row:
        values = asdict(self)
        return {key: list(x) if isinstance(x, tuple) else x for key, x in values.items()}

    def row(self) -> Row:
        values = asdict(self, filter=lambda _, value: not isinstance(value, dict))
        return {
            key: ", ".join(x) if isinstance(x, tuple | list) else x for key, x in values.items()
        }


@frozen(kw_only=True)
class Reversal(OtherPlan):
    """Of the plans that close this depot if the chosen one has it `open`, and else open it."""

    id: str
    open: bool
    reason: str = ""  # why there is no plan


@frozen
class Alternatives:
    depots: tuple[Reversal, ...]
    runners_up: tuple[OtherPlan, ...]  # each for just its set of depots, cheapest first
    proved: bool  # whether no other set belongs among those

    def depot_rows(self) -> list[Row]:
        return [{"id": each.id, "open": each.open} | each.row() for each in self.depots]

    def runner_up_rows(self) -> list[Row]:
        return [{"rank": rank} | each.row() for rank, each in enumerate(self.runners_up, 2)]

    def blocks(self, cost: float) -> Iterator[Block]:
        """`cost` is the chosen plan's."""

        def figures(plan: OtherPlan) -> list[str]:
            least = "" if plan.least_extra is None else signed(plan.least_extra)
            if plan.extra is None:
                return ["no plan" if plan.status == "infeasible" else "not known", "", "", least]
            share = percent(plan.extra / abs(cost)) if cost else ""
            return [
                money(plan.cost),
                signed(plan.extra),
                share,
                "proved" if plan.status == "optimal" else least,
            ]

        heads = ["Cost", "Extra", "", "At least"]
        for is_open, title in (True, "Closing"), (False, "Opening"):
            own = (each for each in self.depots if each.open == is_open)
            ranked = sorted(own, key=lambda each: (each.extra is None, each.extra))
            if rows := [[x.id, *figures(x), x.reason or x.changes(but=x.id)] for x in ranked]:
                yield TextTable([title, *heads, "Then"], "lrrrrl", rows).shortened()
        if rows := [
            [some_of(x.open_depots) or "(none)", *figures(x), x.changes()] for x in self.runners_up
        ]:
            yield TextTable(["Runners-up", *heads, "Change"], "lrrrrl", rows)
        lines = []
        if any(each.status in ("feasible", "unknown") for each in self.depots):
            lines.append(
                "An extra cost that is not proved is that of the best plan found: "
                "a longer run may lower it, as far as any figure under 'At least'."
            )
        if not self.proved and self.runners_up:
            lines.append("The runners-up are the best sets found, and others may lie between them.")
        elif self.proved and not self.runners_up:
            lines.append("No other set of depots has a plan.")
        yield lines
