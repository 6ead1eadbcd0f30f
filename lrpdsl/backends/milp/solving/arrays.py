"""A Pyomo model as the arrays that a solver process takes.

Pyomo's own compiler would import SciPy, which takes longer than solving a small spec, and could
not be interrupted.
"""

import math
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from pyomo.core import (
    Block,
    Constraint,
    Expression,
    Param,
    RangeSet,
    Set,
    SetOf,
    Suffix,
    Var,
    value,
)
from pyomo.repn.standard_repn import generate_standard_repn

from lrpdsl.backends.milp.parts import costs, days
from lrpdsl.backends.milp.solving.equilibration import equilibrated
from lrpdsl.ir import Mask
from lrpdsl.problem import Floats, Integers, LeftOutError, SpecError
from lrpdsl.runtime.highs import LARGEST_NUMBER, Assignment, Program

LINEAR_PARTS = {Block, Constraint, Expression, Param, RangeSet, Set, SetOf, Suffix, Var}
ROWS_PER_CHECKPOINT = 500


class Arrays:
    """A Pyomo model's `program`, in the lowered model's costs, and each variable's column."""

    def __init__(self, milp: Any, checkpoint: Callable[[], None] = lambda: None) -> None:
        self.milp = milp
        self.variables = list(milp.component_data_objects(Var))
        self._column = {id(variable): column for column, variable in enumerate(self.variables)}
        prices, offset = self._objective()
        bounds = [(v.value, v.value) if v.fixed else v.bounds for v in self.variables]
        lower, upper = _limits(bounds)
        is_integer = np.array([variable.is_integer() for variable in self.variables], np.bool_)
        program = Program(prices, lower, upper, is_integer, *self._rows(checkpoint), offset)
        # Only an extension's own variables may be in the spec's units.
        own = (
            variable
            for day in days(milp)
            for name in {variant.name for variant in day.graph.model.opaque} & {*day.variants}
            for variable in day.variants[name].component_data_objects(Var)
        )
        self.program = equilibrated(program, self.columns(own))
        largest = np.abs(np.r_[self.program.costs, self.program.coefficients, offset]).max()
        if not largest < LARGEST_NUMBER:
            raise LeftOutError(f"it has a coefficient of {largest:g}, which no solver can handle")

    def reader(self, values: Floats) -> Callable[[Any], float]:
        """A function from a variable to its value in a solution."""
        listed = values.tolist()
        return lambda variable: listed[self._column[id(variable)]]

    def columns(self, variables: Iterable[Any]) -> Integers:
        return np.array([self._column[id(variable)] for variable in variables], np.int64)

    def among(self, block: Any) -> Mask:
        """By column, whether its variable is one of the block's."""
        return np.isin(range(len(self.variables)), self.columns(block.component_data_objects(Var)))

    def assignment(self, settings: list[tuple[Any, float]]) -> Assignment:
        variables, values = zip(*{id(pair[0]): pair for pair in settings}.values(), strict=True)
        return Assignment(self.columns(variables), np.array(values))

    def _objective(self) -> tuple[Floats, float]:
        milp, prices, offset = self.milp, np.zeros(len(self.variables)), 0.0
        for block, weight, cost in costs(milp):
            if strange := block.collect_ctypes(active=True) - LINEAR_PARTS:
                kind = strange.pop().__name__
                raise SpecError(
                    f"extension '{block.index()}': its block has a {kind}, "
                    "but may have only linear constraints and a cost"
                )
            columns, coefficients, constant = self._terms(cost, block)
            prices[columns] += weight * np.array(coefficients)
            offset += weight * constant
        unit = milp.graph.model.frame.cost if milp.horizon is None else milp.horizon.cost_unit
        return prices / unit, offset / unit

    def _rows(self, checkpoint: Callable[[], None]) -> tuple[Any, Any, Any, Any, Any]:
        starts, columns, coefficients, bounds, constants = [0], [], [], [], []
        for row, constraint in enumerate(self.milp.component_data_objects(Constraint, active=True)):
            if row % ROWS_PER_CHECKPOINT == 0:
                checkpoint()
            lower, body, upper = constraint.to_bounded_expression(evaluate_bounds=True)
            row_columns, row_coefficients, constant = self._terms(body, constraint)
            columns += row_columns
            coefficients += row_coefficients
            starts.append(len(columns))
            bounds.append((lower, upper))
            constants.append(constant)
        row_lower, row_upper = (limit - np.array(constants) for limit in _limits(bounds))
        return (
            row_lower,
            row_upper,
            np.array(starts),
            np.array(columns, np.int64),
            np.array(coefficients, float),
        )

    def _terms(self, expression: Any, owner: Any) -> tuple[list[int], list[float], float]:
        try:
            terms = generate_standard_repn(expression, quadratic=False)
            columns = [self._column[id(variable)] for variable in terms.linear_vars]
        except (AttributeError, KeyError, TypeError, ValueError):
            terms = None
        if terms is None or not terms.is_linear():
            raise SpecError(
                f"an extension's MILP block must be linear in the model's variables, "
                f"but {owner.name} is not"
            )
        return columns, list(terms.linear_coefs), float(value(terms.constant))


def _limits(bounds: list[tuple[float | None, float | None]]) -> tuple[Floats, Floats]:
    lower = [-math.inf if limit is None else limit for limit, _ in bounds]
    upper = [math.inf if limit is None else limit for _, limit in bounds]
    return np.array(lower, float), np.array(upper, float)
