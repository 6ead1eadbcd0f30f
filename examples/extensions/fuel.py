"""A route cost: fuel that grows with the load on board.

lrpc solve fuel.lrp --extension fuel.py
"""

from lrpdsl import Field, Variant


class Fuel(Variant):
    """Each leg costs its distance times the load on board times a rate."""

    grammar = '%extend statement: "fuel" block'
    fields = [
        Field("statement", "rate", float, meaning="per unit of load per unit of distance"),
        Field("vehicle", "thirst", float, 1.0, meaning="multiplies the rate for this type"),
    ]

    @staticmethod
    def route_cost(route, nodes):
        hauled = 0.0
        for leg in range(len(route.legs)):
            hauled += route.legs[leg] * route.loads[leg]
        return route.settings.rate * route.vehicle.thirst * hauled

    def constrain(self, problem, model, block):
        thirst = problem.vehicles.thirst
        block.cost = self.settings["rate"] * sum(
            thirst[vehicle] * model.distance[i, j] * model.on_board_by[vehicle, i, j]
            for vehicle in model.vehicles
            for i, j in model.arcs
        )
