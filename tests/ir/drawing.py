"""Small random models with every construct, in shapes that no spec need have."""

import itertools
import math
import random

import numpy as np
from attrs import evolve

import lrpdsl
from lrpdsl.features import lower, obstacles
from lrpdsl.ir import Kink, Order, PiecewiseCost, PlanRow, Resource, Track, steps
from lrpdsl.passes import rewrite
from tests.properties.specs import Draw, write_spec

CONSTRUCTS = ("track", "sum", "tariff", "barred", "row", "order", "rides", "surcharge", "stations")


def draw_model(seed, folder):
    """A random spec's model, with some constructs added. Facilities may become its stations."""
    chance = random.Random(seed)
    wanted = {CONSTRUCTS[seed % len(CONSTRUCTS)], *(c for c in CONSTRUCTS if chance.random() < 0.2)}
    wanted |= {"track"} if "stations" in wanted else set()

    def suits(draw):
        few = 2 <= len(draw.customers) <= (3 if "stations" in wanted or draw.facilities else 4)
        spare = "stations" not in wanted or (len(draw.facilities) == 2 and len(draw.fleet) < 3)
        return few and spare and not draw.has("supply") and len(draw.depots) < 3

    numbers = (each for each in itertools.count(1000 * seed) if suits(Draw(each)))
    problems = (lrpdsl.load(write_spec(number, folder)) for number in numbers)
    problem = next(each for each in problems if not obstacles(each))
    drawing = _Drawing(rewrite(lower(problem)).model, chance)
    for name in reversed(CONSTRUCTS):
        if name in wanted:
            getattr(drawing, f"add_{name}")()
    return drawing.model


class _Drawing:
    def __init__(self, model, chance):
        self.chance, self.random = chance, np.random.default_rng(chance.getrandbits(32))
        by_depot = np.arange(len(model.depots)) * (chance.random() < 0.3 and not model.resources)
        self.model = evolve(model, depot_class=by_depot)
        self.kinds, self.nodes = self.model.kinds.max() + 1, model.node_count

    def some(self, shape, *choices):
        return self.random.choice(np.array(choices, float), shape)

    def track(self, legs, stops, start=(0,)):
        origins, ends = (
            self.random.integers(self.chance.choice([1, 2, 3]), size=self.nodes) for _ in "oe"
        )
        shapes = (self.kinds, origins.max() + 1, ends.max() + 1), (self.kinds, self.nodes)
        tables = (
            steps(shape, **{name: self.some(shape, *choices) for name, choices in fields.items()})
            for shape, fields in zip(shapes, (legs, stops), strict=True)
        )
        return Track(self.some(self.kinds, *start), *tables, origins, ends)

    def a_sum(self, *amounts):
        legs = {"adds": amounts, "per_distance": (0, 0.5)} if self.chance.random() < 0.6 else {}
        return self.track(legs, {"adds": amounts}, start=(0, amounts[-1]))

    def piecewise(self, owners, span):
        def kinks():
            first, second = sorted(self.chance.sample(range(span), 2))
            slope, pick = self.chance.choice([0, 1, 3]), self.chance.choice
            both = [
                Kink(first, pick([0, 9]), slope),
                Kink(second, pick([0, 0, 9]), pick([-slope, 0, 2])),
            ]
            return both[: pick([1, 2, 2])]

        return PiecewiseCost.of([kinks() for _ in range(owners)])

    def add_resource(self, tracks, limits):
        cost = self.piecewise(self.kinds, 25) if self.chance.random() < 0.4 else None
        limit = self.some(self.kinds, *limits)
        name = f"resource {len(self.model.resources)}"
        resource = Resource(name, tuple(tracks), limit, cost)
        self.model = evolve(self.model, resources=(*self.model.resources, resource))

    def add_track(self):
        def one():
            both = {"keeps": (1, 1, 0), "adds": (0, 3, 7, -4), "floor": (-math.inf, 0, 8)}
            both |= {"limit": (math.inf, math.inf, 12, 25), "price": (0, 1), "free": (0, 5, -3)}
            legs = both | {"per_distance": (0.5, 0.2, -0.2), "price_per_distance": (0, 0.1)}
            kept = (
                {k: v for k, v in each.items() if self.chance.random() < 0.5}
                for each in (legs, both)
            )
            return self.track(*kept, start=(0, -5, 4))

        def battery():
            track = self.track({"per_distance": (1,), "limit": (25, 40)}, {})
            track.stops["keeps"][:, self.model.stations] = 0
            return track

        charged = self.model.stations and self.chance.random() < 0.7
        tracks = [battery()] if charged else [one() for _ in range(self.chance.choice([1, 1, 2]))]
        self.add_resource(tracks, (math.inf, math.inf, 30))

    def add_sum(self):
        amounts = self.chance.choice([(0, 4, 8), (0, -4, 5)])
        self.add_resource([self.a_sum(*amounts)], (10, 20, 40))

    def add_tariff(self):
        self.model = evolve(self.model, tariff=self.a_sum(0, 3, 20))

    def add_barred(self):
        rare = (0,) * 7 + (1,)
        breaches = self.track({"adds": rare}, {"adds": rare}, start=rare)
        self.model = self.model.amend("filter", breaches=breaches)

    def add_row(self):
        model, pick = self.model, self.chance.choice
        keys = {
            "opens": model.depots,
            "loads": model.depots,
            "routes": [*np.ndindex(model.kinds.shape)],
            "served": model.customers,
        }
        parts = self.chance.sample([*keys, "driven"], pick([1, 1, 2]))
        terms = {
            part: {key: pick([1, 2, 6, -2]) for key in keys[part]}
            if part in keys
            else self.a_sum(0, 2, 5)
            for part in parts
        }
        limits = pick(
            [{"upper": pick([6, 15, 40])}, {"lower": pick([2, 7])}, {"cost": self.piecewise(1, 20)}]
        )
        self.model = evolve(model, rows=(*model.rows, PlanRow("a row", **limits, **terms)))

    def add_order(self):
        model = self.model
        visits = tuple(sorted(self.chance.sample(model.customers, 2)))
        skip_cost = model.places.skip_cost.copy()
        skip_cost[list(visits)] = self.some(2, 0, 0, 30)
        order = Order("an order", visits, self.chance.random() < 0.7)
        self.model = evolve(model.amend("places", skip_cost=skip_cost), orders=(order,))

    def add_rides(self):
        rides = self.some((self.kinds, self.nodes), math.inf, math.inf, 25, 45)
        rides[:, ~self.model.among(self.model.customers)] = math.inf
        self.model = self.model.amend("clock", longest_rides=rides)

    def add_surcharge(self):
        self.model = self.model.amend(
            "clock", surcharge=self.piecewise(len(self.model.vehicles), 70)
        )

    def add_stations(self):
        model = self.model
        kept = int(
            self.chance.random() < 0.4 or (model.reload.unloading and not model.reload.depot)
        )
        first = model.facilities.start
        self.model = evolve(
            model,
            facilities=range(first, first + 1) if kept else range(0),
            stations=range(first + kept, first + 2),
            reload=evolve(model.reload, facilities=bool(kept)),
        )
