"""What the paths from both ends say of the rest of a route, and of each arc."""

import numpy as np

from lrpdsl.backends.bounds.pricing.kernels.joining import best_rest, may_end
from lrpdsl.backends.bounds.pricing.kernels.paths import gauge, next_level, own_rise
from lrpdsl.backends.bounds.pricing.kernels.records import Array, wide
from lrpdsl.backends.bounds.pricing.kernels.resources import remember
from lrpdsl.runtime.compiled import kernel


@kernel
def look_ahead(
    fleets: Array,
    rises: Array,
    window: Array,
    floors: Array,
    starts: Array,
    targets: Array,
    least: Array,
    back_least: Array,
    ahead: Array,
    through: Array,
) -> None:
    """Bound the rest of a route from each node and level, and a whole route through each arc.

    `least` and `back_least` bound its two parts. `ahead` and `through` start out infinite.
    """
    fleet, end = fleets[0], len(floors)
    for origin in range(end):
        is_depot = origin == fleet.depot
        if not (is_depot or fleet.first <= origin < fleet.stop):
            continue
        first, rest, before = wide(window[0, origin]), ahead[origin], least[origin]
        for level in range(first, (window[1, origin] + 1) * (not is_depot)):
            if may_end(level, origin, fleet, rises, window):
                rest[level] = floors[origin, end]
                through[origin, fleet.depot] = before[level] + floors[origin, end]
        for target in targets[starts[origin] : starts[origin + 1]]:
            node, lowest = wide(target), np.inf
            rise, top = rises[origin * fleet.timed, node], fleet.top + own_rise(node, fleet, rises)
            last = min(first if is_depot else window[1, origin], window[1, node] - rise)
            for level in range(first, last + 1 if window[0, node] <= window[1, node] else first):
                after = max(level + rise, window[0, node])
                cost = floors[origin, node] + back_least[node, top - after]
                if not is_depot:
                    rest[level] = min(rest[level], cost)
                    cost += before[level]
                lowest = min(lowest, cost)
            through[origin, node] = lowest


@kernel
def rule_out_arcs(
    fleets: Array,
    sweeps: Array,
    neighbours: Array,
    bits: Array,
    rises: Array,
    window: Array,
    steps: Array,
    limits: Array,
    floors: Array,
    starts: Array,
    targets: Array,
    paths: Array,
    kept: Array,
    back_paths: Array,
    back_kept: Array,
    back_least: Array,
    arcs: Array,
) -> None:
    """Clear the `arcs` to customers by which no two paths join below the threshold.

    It leaves the rest as they are once the work runs out.
    """
    fleet, sweep, new = fleets[0], sweeps[0], paths[len(paths) - 1]
    most = sweep.threshold
    for origin in range(len(floors)):
        for target in targets[starts[origin] : starts[origin + 1]]:
            node, place, lowest = wide(target), wide(kept[0][origin]), most
            if not arcs[origin, node] or sweep.work > sweep.most_work:
                continue
            top = fleet.top + own_rise(node, fleet, rises)
            while place and lowest >= most:
                place -= 1
                path = paths[kept[3][origin, place]]
                cost = path.cost + floors[origin, node]
                after = next_level(path, node, fleet, sweep, rises, window, steps)
                if after > window[1, node] or cost + back_least[node, top - after] >= most:
                    continue
                if not path.memory & bits[origin, node] and gauge(path, new, node, steps, limits):
                    memory = remember(wide(path.memory), origin, node, neighbours, bits)
                    lowest = best_rest(
                        path,
                        new,
                        cost,
                        top - after,
                        memory,
                        node,
                        back_paths,
                        back_kept,
                        most,
                        most,
                        fleet,
                        sweep,
                    )[0]
            sweep.work += 3 * (kept[0][origin] - place)
            arcs[origin, node] = lowest < most
