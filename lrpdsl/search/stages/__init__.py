"""The built-in stages. Importing them does not import Numba."""

from lrpdsl.problem import Stage
from lrpdsl.search.stages.anneal import Anneal
from lrpdsl.search.stages.construct import Construct, Locate
from lrpdsl.search.stages.divide import Divide
from lrpdsl.search.stages.evolve import Evolve
from lrpdsl.search.stages.race import Race
from lrpdsl.search.stages.recombine import Recombine
from lrpdsl.search.stages.relocate import Relocate

STAGES: tuple[type[Stage], ...] = (
    Construct,
    Locate,
    Race,
    Relocate,
    Anneal,
    Divide,
    Evolve,
    Recombine,
)
