"""The stages of the papers that the models are named after. Importing them imports no Numba."""

from lrpdsl.papers.common.tabu import TabuSearch
from lrpdsl.papers.hosseinabadi2017.stages import Pfih, VnsAnnealing
from lrpdsl.papers.nikbakhsh2010.stages import Descend, RatioInsertion, SixNeighbourhoods
from lrpdsl.papers.ozyurt2007.stages import AddDrop, LagrangianTabu, PfihNn, Savings
from lrpdsl.papers.setak2014.stages import Genetic
from lrpdsl.papers.wu2002.stages import Alternate, CurveStart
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
