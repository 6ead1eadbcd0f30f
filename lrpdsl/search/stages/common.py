"""What the built-in stages declare alike."""

from lrpdsl.problem import Field

COLDEST = 1e-6


def share(default: float) -> Field:
    meaning = "its weight when the time, or the iterations, are shared among the stages"
    return Field("stage", "share", float, default, meaning=meaning)


def temperatures(hot: float, cold: float) -> list[Field]:
    unit = "temperature, in typical costs of an arc between near customers"
    return [
        Field("stage", "hot", float, hot, meaning=f"the first {unit}", minimum=COLDEST),
        Field("stage", "cold", float, cold, meaning=f"the last {unit}", minimum=COLDEST),
    ]
