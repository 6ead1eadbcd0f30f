"""What a column's heading says: a name, however it is spelt, and perhaps a unit."""

import re

BRACKETS = re.compile(r"(.+?) ?[(\[]([^()\[\]]*)[)\]]")
PUNCTUATION = str.maketrans("", "", " _-.:*")
HOURS, MINUTES, SECONDS = "h|hrs?|hours?", "mins?|minutes?", "s|secs?|seconds?"
# The units of time, each with the ways to write it.
TIME_UNITS = {
    "km/h": "km/h|kph|kmh",
    "mph": "mph|mi/h",
    "/h": rf"(.*/|(.*[ _])?per[ _]) ?({HOURS})",
    "/min": rf"(.*/|(.*[ _])?per[ _]) ?({MINUTES})",
    "h": rf"(in )?({HOURS})",
    "min": rf"(in )?({MINUTES})",
    "s": rf"(in )?({SECONDS})",
    "days": "d|days?",
    "clock": r"hh?[:.]?mm([:.]?ss)?|24 ?h",
}
LAST_WORDS = re.compile(rf"(?:^|[ _])(per[ _](?:{HOURS})|hrs?|hours?|secs?|seconds|(?<=[ _])[hs])$")
OTHER_UNITS = re.compile(
    r"km|m|mi|miles|deg(rees)?|°|%|-|kg|t|tonnes?|tons?|lbs?|l|litres|liters|m[23²³]"
    r"|pallets|units|pcs|boxes|cases|crates|parcels|k?([$€£¥₹]|eur|usd|gbp)(/\w+)?"
)


def stem(heading: str) -> str:
    """What `opening cost (€)`, `opening-cost` and `opening_cost` have in common."""
    bracketed = BRACKETS.fullmatch(heading)
    return (bracketed[1] if bracketed else heading).translate(PUNCTUATION)


def written_unit(heading: str) -> str:
    """The h of `service (h)` or of `service_h`."""
    if bracketed := BRACKETS.fullmatch(heading):
        return bracketed[2].strip()
    return last[1] if (last := LAST_WORDS.search(heading)) else ""


def time_unit(written: str) -> str | None:
    spelt = written.rstrip(".")
    return next((unit for unit, ways in TIME_UNITS.items() if re.fullmatch(ways, spelt)), None)


def is_unit(written: str) -> bool:
    return bool(time_unit(written) or OTHER_UNITS.fullmatch(written))
