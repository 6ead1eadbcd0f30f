"""These tests need the extra `roads`, but for those that say otherwise."""

import pytest

from lrpdsl.io.roads import cache, engine, graph
from tests.cli.conftest import lrpc  # noqa: F401
from tests.roads import maps


@pytest.fixture(scope="session")
def shared_cache(tmp_path_factory):
    return tmp_path_factory.mktemp("cache")


@pytest.fixture(autouse=True)
def cache_folder(shared_cache, monkeypatch):
    """Away from the user's. LRPDSL_CACHE would move the compiled kernels too."""
    for module in cache, graph:
        monkeypatch.setattr(module, "cache_folder", lambda: shared_cache)


@pytest.fixture
def empty_cache(tmp_path, monkeypatch, cache_folder):
    (folder := tmp_path / "cache").mkdir()
    for module in cache, graph:
        monkeypatch.setattr(module, "cache_folder", lambda: folder)
    engine.open_graph.cache_clear()
    yield folder
    engine.open_graph.cache_clear()


@pytest.fixture(scope="session")
def maps_folder(tmp_path_factory):
    for name in graph.EXTRA:
        pytest.importorskip(name)
    return tmp_path_factory.mktemp("maps")


@pytest.fixture(scope="session")
def valley(maps_folder):
    return maps.valley().write(maps_folder / "valley.osm")


@pytest.fixture(scope="session")
def town(maps_folder):
    return maps.grid(8, 0.55).write(maps_folder / "town.osm")
