"""`reload at` and `unload at`."""

from lrpdsl.language.bind.context import BindContext
from lrpdsl.problem import (
    Diagnostic,
    Reload,
)


def read_reload(context: BindContext) -> Reload:
    reload, unload = context.statement("reload", ""), context.statement("unload", "")
    origins = context.origins
    if reload and unload:
        related = ((origins["reload"], "'reload' is here"),)
        message, remedy = "'unload' cannot go with 'reload'", "routes either deliver or collect"
        context.findings.add(Diagnostic(message, origins["unload"], remedy, related=related))
    elif unload:
        origins["reload"] = origins["unload"]
    places = reload or unload
    unloading = not reload and bool(unload)
    return Reload("facilities" in places, "depot" in places, unloading, "depots" in places)
