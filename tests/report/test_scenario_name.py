import pytest

from lrpdsl.problem import ScenarioName


@pytest.mark.parametrize(
    ("value", "shown"),
    [
        ("/home/me/client/map.osm.pbf", "map.osm.pbf"),
        (r"C:\Clients\north.csv", "north.csv"),
        ("2025/orders.csv", "2025/orders.csv"),
        ("90/h", "90/h"),
    ],
)
def test_a_title_names_a_file_without_the_authors_folders(value, shown):
    assert ScenarioName(params={"file": value}).changes == f"file = {shown}"
