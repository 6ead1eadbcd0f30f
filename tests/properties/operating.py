"""The operating rules of a random spec."""

RULES = (
    "unloading",
    "measures",
    "wages",
    "overtime",
    "shifts",
    "speeds",
    "stops",
    "open_routes",
    "vehicle_lists",
    "depot_lists",
    "bases",
    "optional",
)


class OperatingRules:
    """Draws what the rules in `draw.operating` add to a spec."""

    def __init__(self, draw):
        self.draw = draw
        count = draw.pick(1, 1, 2) if draw.has("measures") else 0
        self.measures = ["weight", "volume"][:count]
        stops_to_unload = draw.has("facilities") or draw.has("depot_reload")
        self.unloads = draw.has("unloading") and stops_to_unload

    def statements(self):
        return [f"measure {name}" for name in self.measures]

    def columns(self):
        draw, rows = self.draw, self.draw.customers
        columns = {name: draw.column(rows, 0, 9, blank=0.15) for name in self.measures}
        if draw.has("vehicle_lists"):
            columns["vehicles"] = [self.some(draw.fleet) for _ in rows]
        if draw.has("depot_lists"):
            columns["depots"] = [self.some(draw.depots) for _ in rows]
        if draw.has("optional"):
            columns["skip_cost"] = [
                draw.pick("", 0, *draw.column("ab", 1, 3 * draw.side)) for _ in rows
            ]
        return columns

    def vehicle_fields(self):
        draw, side = self.draw, self.draw.side
        fields = {f"max_{name}": draw.whole(8, 18) for name in self.measures if draw.chance(0.85)}
        if self.takes("wages"):
            fields["time_cost"] = draw.pick(0.2, 1, 3)
        if self.takes("overtime"):
            fields |= {
                "overtime_after": draw.whole(0, 2 * side),
                "overtime_cost": draw.pick(0.5, 4),
            }
        if self.takes("shifts") and draw.has("windows"):
            fields |= {"earliest": draw.pick(0, 10, 40), "latest": draw.pick("inf", 90, 130, 200)}
        if self.takes("speeds"):
            fields["speed"] = draw.pick(0.5, 1.5, 4)
        if self.takes("stops"):
            fields["max_stops"] = draw.pick(1, 2, 2, 3)
        if self.takes("open_routes") and not self.unloads:
            fields["returns"] = "false"
        if self.takes("bases"):
            fields["depots"] = f'"{self.some(draw.depots)}"'
        return fields

    def takes(self, rule):
        """Whether a vehicle type has the rule. In a fleet, some do and some do not."""
        return self.draw.has(rule) and self.draw.chance(0.7)

    def some(self, names):
        """A list, which is blank for all."""
        return ", ".join(name for name in names if self.draw.chance(0.45))
