"""A plan rule: at most one depot is open from each group, such as rival sites in one town.

lrpc solve depot_groups.lrp --extension depot_groups.py
"""

from collections import defaultdict

from lrpdsl import Field, Variant


class DepotGroups(Variant):
    """At most one depot is open from each group. A depot with a blank group is in none."""

    grammar = '%extend statement: "one" "depot" "per" "group"'
    fields = [Field("depots", "group", str, "", meaning="depots that exclude each other")]

    def obstacles(self, problem):
        for group, depots in members(problem).items():
            forced = [problem.depots.ids[d] for d in depots if d in problem.opening.forced_open]
            if len(forced) > 1:
                yield f"{' and '.join(forced)} are forced open, but share the group '{group}'"

    @staticmethod
    def plan_excess(plan, nodes):
        """The open depots that have an earlier open one in their group."""
        excess = 0.0
        for depot in range(len(plan.is_open)):
            # In `nodes`, text is a number: equal for equal text, and -1 if blank.
            if plan.is_open[depot] and nodes[depot].group >= 0:
                for other in range(depot):
                    if plan.is_open[other] and nodes[other].group == nodes[depot].group:
                        excess += 1.0
                        break
        return excess

    def constrain(self, problem, model, block):
        groups = list(members(problem).values())

        @block.Constraint(range(len(groups)))
        def at_most_one(block, group):
            return sum(model.is_open[depot] for depot in groups[group]) <= 1


def members(problem):
    """The depots of each group."""
    groups = defaultdict(list)
    for depot, group in enumerate(problem.depots.group):
        if group:
            groups[group].append(depot)
    return groups
