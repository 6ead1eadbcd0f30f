"""The ways in which people write a column's name."""

from lrpdsl.io.grid import heading


def spellings(*names: str) -> set[str]:
    """The headings of `names` as they are matched, however their words are joined or ended."""
    joined = [gap.join(name.split()) for name in names for gap in (" ", "_", "-", "")]
    return {heading(name + end) for name in joined for end in ("", ".")}
