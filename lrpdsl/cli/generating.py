"""`lrpc generate`."""

import math
from pathlib import Path
from typing import Any

import click

from lrpdsl.cli.options import SUCCESS, Session, json_option, with_session

CUSTOMERS, SITES = click.IntRange(1, 20_000), click.IntRange(1, 1_000)


@click.command()
@click.argument("name")
@click.option("--customers", type=CUSTOMERS, metavar="N", help="The number of customers.")
@click.option("--depots", type=SITES, metavar="N", help="The number of depots.")
@click.option("--facilities", type=SITES, metavar="N", help="setak2014: the number of facilities.")
@click.option("--plants", type=SITES, metavar="N", help="nikbakhsh2010: the number of plants.")
@click.option(
    "--ratio", type=click.FloatRange(1.5, 100), help="nikbakhsh2010: depot capacity over demand."
)
@click.option("--filling", type=click.FloatRange(0.01, 2), help="wu2002: a van over half a depot.")
@click.option("--mix", type=click.IntRange(1, 4), help="wu2002: the number of vehicle types.")
@click.option("--existing", type=click.IntRange(0), help="ozyurt2007: the depots open today.")
@click.option(
    "--layout",
    type=click.Choice(["uniform", "lines", "clustered"]),
    help="ozyurt2007: where the customers are.",
)
@click.option("--seed", type=click.IntRange(0), default=0, metavar="N", help="Default: 0.")
@click.option("--to", "target", metavar="FILE", help="A new file to write, instead of printing.")
@json_option
@with_session
def generate(
    session: Session, name: str, seed: int, target: str | None, as_json: bool, **options: Any
) -> int:
    """Make a random spec by a paper's recipe.

    NAME is wu2002, ozyurt2007, nikbakhsh2010, setak2014 or hosseinabadi2017.
    """
    from lrpdsl.io import generators
    from lrpdsl.report.result import FORMAT

    given = {option: options[option] for option in sorted(options) if options[option] is not None}
    for option, value in given.items():
        if isinstance(value, float) and math.isnan(value):  # which lies outside no range
            raise click.BadParameter("nan is not a number", param_hint=f"--{option}")
    text = generators.generate(name, seed, **given)
    if target is not None:
        write_new(Path(target), text)
    document = {"format": FORMAT, "recipe": name, "seed": seed, "file": target, "spec": text}
    session.print(document if as_json else f"Wrote {target}." if target else text.rstrip("\n"))
    return SUCCESS


def write_new(path: Path, text: str) -> None:
    from lrpdsl.problem import SpecError

    try:
        with path.open("x", encoding="utf-8") as file:
            file.write(text)
    except FileExistsError:
        raise SpecError(f"{path} exists already; choose another name, or remove it") from None
    except OSError as error:
        raise SpecError(f"cannot write {path}: {error.strerror}") from None
