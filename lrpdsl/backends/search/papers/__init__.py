"""The stages of the papers that the models are named after. Importing them imports no Numba."""

from lrpdsl.backends.search.papers.hosseinabadi2017 import Pfih, VnsAnnealing
from lrpdsl.backends.search.papers.nikbakhsh2010 import Descend, RatioInsertion, SixNeighbourhoods
from lrpdsl.backends.search.papers.ozyurt2007 import AddDrop, LagrangianTabu, PfihNn, Savings
from lrpdsl.backends.search.papers.setak2014 import Genetic
from lrpdsl.backends.search.papers.tabu import TabuSearch
from lrpdsl.backends.search.papers.wu2002 import Alternate, CurveStart
from lrpdsl.problem import Stage

STAGES: tuple[type[Stage], ...] = (
    CurveStart,
    Alternate,
    PfihNn,
    Savings,
    TabuSearch,
    LagrangianTabu,
    AddDrop,
    RatioInsertion,
    Descend,
    SixNeighbourhoods,
    Genetic,
    Pfih,
    VnsAnnealing,
)
