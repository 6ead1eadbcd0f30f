"""What a spec was understood to say."""

from attrs import frozen

from lrpdsl.problem import Problem


@frozen
class SettingInForce:
    """A setting in force, and where it came from."""

    name: str
    value: str
    origin: str


@frozen
class Description:
    problem: Problem
    settings: tuple[SettingInForce, ...]
    missing: tuple[str, ...]  # what a model lacks to be solved
