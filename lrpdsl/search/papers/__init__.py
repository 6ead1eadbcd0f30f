"""The stages of the papers that the models are named after."""

from lrpdsl.problem import Stage

STAGES: tuple[type[Stage], ...] = ()
