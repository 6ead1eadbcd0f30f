from tests.properties.specs import Draw

WORDS = (
    "unload at", "measure", "time_cost", "overtime_cost", "earliest =", "max_stops", "returns",
    "| vehicles", "| depots", "depots =", "skip_cost",
)  # fmt: skip


def test_the_first_seeds_state_every_operating_rule():
    text = "".join(Draw(seed).files()["spec.lrp"] for seed in range(40))
    assert [word for word in WORDS if word not in text] == []
