"""What the language's rules cannot say: a comparison of one route with another.

lrpc solve balanced.lrp --extension balanced.py
"""

from lrpdsl import Field, Variant


class Balanced(Variant):
    """The longest route is at most `within` longer than the shortest."""

    grammar = '%extend statement: "balance" "routes" block'
    fields = [Field("statement", "within", float, meaning="the most by which two routes differ")]

    @staticmethod
    def plan_excess(plan, nodes):
        lengths = plan.route_distances
        if len(lengths) == 0:
            return 0.0
        return max(0.0, lengths.max() - lengths.min() - plan.settings.within)

    def explain(self, problem, view, excess):
        lengths = view.route_distances
        return f"has routes of {min(lengths):g} and {max(lengths):g}, which are not balanced"
