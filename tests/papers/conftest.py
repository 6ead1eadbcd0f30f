import re
from pathlib import Path

import pytest

MODELS = Path(__file__).parents[2] / "models"


@pytest.fixture(scope="session")
def pipelines():
    """The papers' pipelines as text, without the variants that their models switch on."""
    texts = (path.read_text(encoding="utf-8") for path in sorted(MODELS.glob("*20??.lrp")))
    return "\n" + re.sub(r"(?m)^(use|solve) .*$", "", "".join(texts))
