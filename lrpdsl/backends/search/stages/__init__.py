"""The built-in stages. Importing them does not import Numba."""

from lrpdsl.backends.search.stages.anneal import Anneal
from lrpdsl.backends.search.stages.construct import BuildPlan, Locate
from lrpdsl.backends.search.stages.divide import Divide
from lrpdsl.backends.search.stages.evolve import Evolve
from lrpdsl.backends.search.stages.race import Race
from lrpdsl.backends.search.stages.recombine import Recombine
from lrpdsl.backends.search.stages.relocate import Relocate
from lrpdsl.problem import Stage

STAGES: tuple[type[Stage], ...] = (
    BuildPlan,
    Locate,
    Race,
    Relocate,
    Anneal,
    Divide,
    Evolve,
    Recombine,
)
