"""Small random specs in which routes make several trips, and their days are tight."""

import random

RELOADS = "depot", "depots", "facilities", "facilities"
RULES = (
    "require sum(depots, open) >= 2",
    "cost toll = 4 per leg where distance > 15",
    "require distance <= 90 per route",
)


def write_reload_spec(seed, folder):
    chance = random.Random(seed)
    draw, verb, place = chance.randint, chance.choice(["reload", "unload"]), chance.choice(RELOADS)
    ids, lines = [], []

    def table(name, count, **columns):
        rows = [["id", "x", "y", *columns]]
        for number in range(count):
            ids.append(f"{name[0]}{number}")
            rows.append([ids[-1], draw(0, 25), draw(0, 25), *(draw(*x) for x in columns.values())])
        lines.extend([f"{name} {{", *(f"| {' | '.join(map(str, row))} |" for row in rows), "}"])

    table("depots", draw(2, 3), opening_cost=(0, 25), reload_time=(0, 8))
    windows = {"earliest": (0, 70)} if chance.random() < 0.3 else {}
    table("customers", 4, demand=(2, 5), service=(0, 6), **windows)
    lines += [f"customers {{ latest = earliest + {draw(25, 45)} }}"] * bool(windows)
    if place == "facilities":
        table("facilities", draw(1, 2), visit_cost=(0, 3), reload_time=(0, 8))
        place += ", depot" * (chance.random() < 0.25)
    fields = f"capacity = {draw(5, 7)}, fixed_cost = {draw(0, 60)}"
    fields += f", max_duration = {draw(60, 130)}" * (chance.random() < 0.85)
    fields += ", time_cost = 0.5" * (chance.random() < 0.4)
    fields += ", returns = false" * (chance.random() < 0.15 and verb == "reload")
    lines += [f"vehicle van {{ {fields} }}", f"{verb} at {place}"]
    lines += ["vehicle bike { capacity = 4, fixed_cost = 25, max_duration = 70 }"] * (
        chance.random() < 0.15
    )
    lines += [chance.choice(RULES)] * (chance.random() < 0.3)
    if chance.random() < 0.35:  # without the triangle inequality
        pairs = (f"{a},{b},{draw(1, 30)}\n" for a in ids for b in ids if a != b)
        (folder / "roads.csv").write_text("from,to,distance\n" + "".join(pairs))
        lines.append('travel matrix { distance = "roads.csv", speed = 1 }')
    (spec := folder / "spec.lrp").write_text("\n".join(lines))
    return spec
