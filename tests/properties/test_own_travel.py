"""Every method against brute force, where vehicle types have matrices of their own."""

import random

import numpy as np

import lrpdsl
from lrpdsl.io.matrix_forms import Labels
from lrpdsl.report.geojson import KINDS
from tests.properties.specs import write_spec
from tests.properties.test_agreement import check_methods
from tests.properties.test_working import can_be_tried
from tests.properties.working import write_day_spec


def with_own_matrices(spec, seed):
    """A scenario in which each type's arcs are longer, shorter or forbidden at random."""
    problem, source = lrpdsl.load(spec), random.Random(seed)
    labels = Labels({kind: table.ids for kind, table in zip(KINDS, problem.places, strict=True)})
    nodes = np.arange(len(labels))
    names = [labels.name(node) for node in nodes]
    distances, times = (
        np.nan_to_num(each, posinf=30) for each in problem.travel.arcs(0, nodes[:, None], nodes)
    )

    def entry(vehicle, measure, amounts):
        factors = source.choice([[1, 1, 2, 0.5], [1, 1, 1, 1.5, 0.2, 3, np.inf], [0.5], [1.5]])
        lines = [
            f"{names[a]},{names[b]},{round(amounts[a, b] + 0.1, 2) * source.choice(factors)}\n"
            for a in nodes
            for b in nodes
        ]
        (spec.parent / f"{vehicle}-{measure}.csv").write_text(
            f"from,to,{measure}\n" + "".join(lines)
        )
        return f'{measure} = "{vehicle}-{measure}.csv"'

    lines = [f'use "{spec.name}"', f"travel matrix {{ {entry('all', 'distance', distances)} }}"]
    fleet = {name: [] for name in problem.vehicles.ids}
    if len(fleet) == 1:
        fleet["other"] = [f"capacity = {min(problem.vehicles.capacity[0], 99)}", "fixed_cost = 9"]
    for number, (name, entries) in enumerate(fleet.items()):
        own = source.choice([["distance"], ["time"], ["distance", "time"], *[[]] * number])
        entries += [entry(name, m, distances if m == "distance" else times) for m in own]
        lines.append(f"vehicle {name} {{ {', '.join(entries)} }}")
    if (truck := getattr(problem.supply, "vehicle", None)) and source.random() < 0.7:
        lines.append(f"vehicle {truck} {{ {entry(truck, 'distance', distances)} }}")
    print(spec.read_text())
    (scenario := spec.with_name("scenario.lrp")).write_text("\n".join(lines) + "\n")
    return scenario


def test_each_method_agrees_with_brute_force(spec_seed, tmp_path, pytestconfig):
    check_methods(
        next(filter(can_be_tried, scenarios(spec_seed, tmp_path))), spec_seed, pytestconfig
    )


def scenarios(first, folder):
    """A third each of plain specs, working days, and days with rules."""
    for seed in range(first, 10**6, 3000):
        kind = seed % 3
        spec = (
            write_day_spec(7 * seed, folder, ruled=kind == 2) if kind else write_spec(seed, folder)
        )
        if kind < 2 or can_be_tried(spec):
            yield with_own_matrices(spec, seed)
