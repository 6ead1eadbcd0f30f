import json
from typing import NamedTuple

import pytest

from lrpdsl.cli import execute

SPEC = """
param far = 4
depots {
  | id | x | y | opening_cost |
  | A  | 0 | 0 | 10           |
}
customers {
  | id | x | y | demand |
  | c1 | 0 | 3 | 1      |
  | c2 | 1 | 0 | 1      |
  x = x * far
}
vehicle van { capacity = 5 }
"""


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def lrpc(capsys, tmp_path, monkeypatch):
    """Run a command in this process, in a folder with spec.lrp, whose optimum is 10 + 3 + 5 + 4."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "spec.lrp").write_text(SPEC)

    def run(line):
        status = execute(line.split())
        return Outcome(status, *capsys.readouterr())

    return run
