import re
from pathlib import Path

from lrpdsl import backends

FIELDS = (
    r"overtime|max_stops|max_distance|max_duration|late_fee|late_cost|operating_cost|closing_cost"
)


def test_no_back_end_names_a_field_of_the_spec():
    sources = list(Path(backends.__file__).parent.rglob("*.py"))
    assert sources
    assert [path.name for path in sources if re.search(FIELDS, path.read_text("utf-8"))] == []
