"""Lists on the command line, whose commas may also be those of a number, as in 150,000."""

import re

import click

# Digits that may begin a number, where its thousands or its decimals may follow.
_NUMBER_COMMA = re.compile(r"(?<![\w.:])(\d{1,3}),(?=(\d{3}|0\d)(?![\d:]))")
STEEPEST_STEP = 4  # from one value to the next: 100,200 is a list, but 12,500 may not be


def split_list(option: str, text: str) -> list[str]:
    """The values in `text`, which was typed after `option`."""
    values = [value.strip() for value in text.split(",")]
    ungrouped = any(re.match(r"\d{4}", value) for value in values)  # as in 10,100,1000

    def joined(match: re.Match[str]) -> str:
        before, after = match.groups()
        if after.startswith("0") and (before == "0" or len(after) == 2):
            return f"{before}."
        steep = not ungrouped and 0 < STEEPEST_STEP * int(before) <= int(after)
        return before if after.startswith("0") or steep else match[0]

    if (numbers := _NUMBER_COMMA.sub(joined, text)) == text:
        return values
    if re.fullmatch(r"[1-9]\d{0,2}(,\d{3}){1,2}", text):
        numbers = text.replace(",", "")
    flag, _, name = option.partition(" ")
    listed = [re.sub(r"^0+(?=\d)", "", value) for value in values]
    raise click.UsageError(
        f"'{text}' may mean {' and '.join(numbers.split(','))}, or the {len(values)} values "
        f"{' and '.join(listed)}. For the first, write {option}{numbers}; for the second, put a "
        f'space after each comma: {flag} "{name}{", ".join(listed)}"'
    )
