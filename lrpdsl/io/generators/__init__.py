"""Random specs, each by the recipe of a paper. docs/data.md states the recipes."""

import random
from collections.abc import Callable
from inspect import signature

from lrpdsl.io.generators import recipes
from lrpdsl.problem import Diagnostic, SpecError, did_you_mean

__all__ = ["RECIPES", "generate"]

RECIPES: dict[str, Callable[..., list[str]]] = {
    recipe.__name__: recipe
    for recipe in (
        recipes.wu2002,
        recipes.ozyurt2007,
        recipes.nikbakhsh2010,
        recipes.setak2014,
        recipes.hosseinabadi2017,
    )
}


def generate(name: str, seed: int = 0, **options: float | str) -> str:
    """The text of a spec. `options` are the recipe's sizes and its other arguments."""
    if name not in RECIPES:
        remedy = did_you_mean(name, RECIPES) or f"the recipes are {', '.join(RECIPES)}"
        raise SpecError(Diagnostic(f"there is no recipe '{name}'", suggestion=remedy))
    _, *known = signature(RECIPES[name]).parameters
    for option in options:
        if option not in known:
            remedy = f"it takes {', '.join(f'--{word}' for word in known)}"
            raise SpecError(
                Diagnostic(f"the recipe '{name}' takes no --{option}", suggestion=remedy)
            )
    flags = "".join(f" --{option} {value}" for option, value in options.items())
    head = [f"# lrpc generate {name}{flags} --seed {seed}", f'problem "{name}, seed {seed}"']
    return "\n\n".join([*head, *RECIPES[name](random.Random(seed), **options)]) + "\n"
