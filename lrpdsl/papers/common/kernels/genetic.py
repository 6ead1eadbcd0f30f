"""A genetic algorithm on orders of the customers."""

import math

from lrpdsl.backends.search.kernels.data.basics import below, uniform
from lrpdsl.backends.search.kernels.data.state import State
from lrpdsl.papers.common.kernels.building import append, clear_plan, complete
from lrpdsl.papers.common.kernels.trials import present
from lrpdsl.papers.common.kernels.work import Work
from lrpdsl.runtime.compiled import helper, routine


@routine
def spin(state: State, work: Work, first: int, stop: int) -> int:
    """A place among the members, by a roulette wheel on how far each is below the worst."""
    worst, total = -math.inf, 0.0
    for place in range(first, stop):
        worst = max(worst, work.values[work.members[place]])
    for place in range(first, stop):
        total += worst - work.values[work.members[place]]
    left = uniform(state) * total
    for place in range(first, stop):
        left -= worst - work.values[work.members[place]]
        if left < 0:
            return place
    return first + below(state, stop - first)


@helper
def swap_genes(work: Work, one: int, other: int) -> None:
    work.genes[one], work.genes[other] = work.genes[other], work.genes[one]


@helper
def mutate(state: State, work: Work, row: int, count: int) -> None:
    """Swap two genes, invert the run between them, or insert one beside the other."""
    one, other, kind = row + below(state, count), row + below(state, count), below(state, 3)
    step = 1 if one < other else -1
    if kind == 0:
        swap_genes(work, one, other)
    elif kind == 1:
        for offset in range((abs(other - one) + 1) // 2):
            swap_genes(work, one + step * offset, other - step * offset)
    else:
        for place in range(one, other, step):
            swap_genes(work, place, place + step)


@routine
def breed(state: State, work: Work, row: int, count: int) -> None:
    """One parent's genes up to a cut, and the rest in the other parent's order."""
    mother = work.members[spin(state, work, 0, work.population)] * count
    father = work.members[spin(state, work, 0, work.population)] * count
    cut = below(state, count) if uniform(state) < work.crossover else count
    for place in range(count):
        work.genes[row + place] = work.genes[mother + place]
        work.taken[work.genes[mother + place]] = place < cut
    for place in range(count):
        if not work.taken[work.genes[father + place]]:
            work.genes[row + cut], cut = work.genes[father + place], cut + 1
    if uniform(state) < work.mutation:
        mutate(state, work, row, count)


@routine
def select(state: State, work: Work) -> None:
    """From parents and offspring: the elite, and then others by the wheel."""
    stop = 2 * work.population
    for place in range(work.population):
        pick = place if place < work.elite else spin(state, work, place, stop)
        for other in range(place, stop if place < work.elite else place):
            if work.values[work.members[other]] < work.values[work.members[pick]]:
                pick = other
        work.members[place], work.members[pick] = work.members[pick], work.members[place]


@routine
def evolve(state: State, work: Work) -> None:
    """Decode one more gene. After a member's last, price it and go on to the next member."""
    count, member = state.first_anchor - state.depot_count, work.members[work.member]
    if work.cursor == 0:
        if work.member >= work.population:
            breed(state, work, member * count, count)
        clear_plan(state, work)
    append(state, work, work.genes[member * count + work.cursor], False)
    work.cursor = (work.cursor + 1) % count
    if work.cursor:
        return
    complete(state)
    work.values[member], work.member = present(state), work.member + 1
    if work.member == 2 * work.population:
        select(state, work)
        work.member, work.rounds = work.population, work.rounds - 1
        work.done = work.rounds == 0
