import click
import pytest

from lrpdsl.cli.lists import split_list


@pytest.mark.parametrize(
    "text",
    ["1,2,3", "1,1.2", "100,200,300", "50,100", "0,500", "10,100,1000", "08:00,09:00", "150, 0"],
)
def test_a_plain_list_is_split(text):
    assert split_list("--set rent=", text) == text.replace(" ", "").split(",")


@pytest.mark.parametrize(
    ("text", "as_numbers", "as_list"),
    [
        ("150,000", "150000", "150, 0"),
        ("12,500", "12500", "12, 500"),
        ("1,250,300", "1250300", "1, 250, 300"),
        ("100,000,150,000,2000", "100000,150000,2000", "100, 0, 150, 0, 2000"),
        ("1,500.50", "1500.50", "1, 500.50"),
        ("1,05", "1.05", "1, 5"),
    ],
)
def test_a_comma_that_may_be_a_numbers_gets_both_readings(text, as_numbers, as_list):
    with pytest.raises(click.UsageError) as error:
        split_list("--set rent=", text)
    assert f"write --set rent={as_numbers};" in error.value.message
    assert f'--set "rent={as_list}"' in error.value.message
    assert split_list("--set rent=", as_list) == as_list.split(", ")
