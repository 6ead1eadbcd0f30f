import math

import pytest

from lrpdsl.io.delimited import read_delimited
from lrpdsl.io.matrix import Labels, read_matrix
from lrpdsl.problem import SpecError

APART = Labels({"depot": ["A"], "customer": ["007"]})
SHARED = Labels({"depot": ["1"], "customer": ["1"]})


def read(text, labels=APART, measure="distance", factor=1.0):
    grid = read_delimited(text, "m.csv", labels.headings)
    return read_matrix(grid, labels, measure, factor).amounts.tolist()


@pytest.mark.parametrize(
    "text",
    [
        ",A,007\nA,0,1.5\n007,inf,0",
        "km;007;Z;A\n007;-;9;Inf\nZ;9;0;9\nA;1,5;9;",
        'Roads\n\n"A" "007"\n"A" 0 1.5\n"007" inf 0',
        ",,,\n,from,a,007\n,A,0,1.5\n,007,inf,0",
        "To,From,time,Distance\nA,007,1,inf\n007,A,1,1.5\n007,A,1,1.5\nZ,A,1,oops",
    ],
)
def test_ids_are_matched_by_name_in_either_form(text):
    assert read(text) == [[0, 1.5], [math.inf, 0]]


def test_an_id_of_two_tables_needs_its_tables_name():
    assert read("from,to,distance\ndepot:1,customer:1,2\ncustomer:1,depot:1,3", SHARED) == [
        [0, 2],
        [3, 0],
    ]
    with pytest.raises(SpecError, match="depot:1 or customer:1"):
        read("from,to,distance\n1,1,2", SHARED)


def test_a_time_with_its_own_unit_is_not_converted_again():
    assert read(",A,007\nA,0,2\n007,0:45,0", measure="time", factor=60) == [[0, 120], [45, 0]]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (",A,007\nA,0,-1\n007,1,0", "m.csv:2:5: '-1' cannot be read as a distance"),
        (",A,007\nA,0,far\n007,1,0", "'far' cannot be read"),
        (";A;007\nA;0;1.500\n007;2;0", "fraction or thousands"),
        ("0,1\n1,0", "ids on both edges"),
        ("from,to,km\nA,007,1", "no column 'distance'"),
        ("from,to,distance\nA,007,1\nA,007,2", "given twice"),
    ],
)
def test_a_bad_matrix_is_explained(text, words):
    with pytest.raises(SpecError, match=words):
        read(text)
