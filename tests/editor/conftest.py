import pytest

from tests.cli.conftest import lrpc  # noqa: F401
from tests.editor.client import Editor

BASE = """\
param growth = 1.5
depots {
  | id         | x | y | region |
  | North      | 0 | 0 | N      |
  | South yard | 9 | 0 | S      |
}
customers from "shops.csv" { demand = growth * `Pallets / day` }
vehicle van { capacity = 10, range = 50 }
track charge { start = vehicle.range, leg = charge - distance }
require charge >= 0 per leg
require sum(depots, open) <= 1 per region
"""


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with Editor(tmp_path_factory.getbasetemp()) as editor:
        yield editor


@pytest.fixture
def editor(server):
    yield server
    for uri in list(server.versions):
        server.tell("didClose", uri)


@pytest.fixture
def spec(tmp_path):
    """A spec that is not on the disk, beside base.lrp and its shops."""
    (tmp_path / "shops.csv").write_text("id,x,y,Pallets / day,Town\na,3,4,2,Ely\nb,6,8,1,Diss\n")
    (tmp_path / "base.lrp").write_text(BASE)
    return tmp_path / "new.lrp"
