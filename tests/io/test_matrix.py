import math

import pytest

from lrpdsl.io.delimited import read_delimited
from lrpdsl.io.matrix import read_matrix
from lrpdsl.io.matrix_forms import Labels
from lrpdsl.problem import SpecError

APART = Labels({"depot": ["A"], "customer": ["007"]})
SHARED = Labels({"depot": ["1"], "customer": ["1"]})


def read(text, labels=APART, measure="distance", unit="km"):
    grid = read_delimited(text, "m.csv", labels.headings)
    return read_matrix(grid, labels, measure, unit).amounts.tolist()


@pytest.mark.parametrize(
    "text",
    [
        ",A,007\nA,0,1.5\n007,inf,0",
        "km;007;Z;A\n007;-;9;Inf\nZ;9;0;9\nA;1,5;9;",
        'Roads\n\n"A" "007"\n"A" 0 1.5\n"007" inf 0',
        ",,,\n,from,a,007\n,A,0,1.5\n,007,inf,0",
        "To,From,time,Distance\nA,007,1,inf\n007,A,1,1.5\n007,A,1,1.5\nZ,A,1,oops",
        "no,name,id,A,007\n1,Ashby,A,0,1.5\n2,Bond,007,inf,0",
        "A,007,place\n0,1.5,A\ninf,0,007",
        "from,to,km\nA,007,1.5\n007,A,inf",
        "Destination_ID;Origin_ID;Distance (km)\n007;A;1,5\nA;007;inf",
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
    assert read(",A,007\nA,0,2\n007,0:45,0", measure="time", unit="h") == [[0, 120], [45, 0]]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (",A,007\nA,0,-1\n007,1,0", "m.csv:2:5: '-1' cannot be read as a distance"),
        (",A,007\nA,0,far\n007,1,0", "'far' cannot be read"),
        (",A,007\nA,0,#DIV/0!\n007,1,0", "its formula failed"),
        (";A;007\nA;0;1.500\n007;2;0", "fraction or thousands"),
        ("0,1\n1,0", "ids on both edges"),
        ("A,007\n0,1\n1,0", "none of the spec's places beside its rows"),
        ("A,0,1\n007,1,0", "ids on both edges"),
        ("from,to,length\nA,007,1", "no column 'distance'(.|\n)*one of: length"),
        ("from,to,miles\nA,007,1", "says miles, but a distance here is in km"),
        ("from,to,Distance (m)\nA,007,1", "says m, but a distance here is in km"),
        ("a1,a2,km\nA,007,1\n007,A,1\nA,A,0\n007,007,0", "a pair in each row"),
        ("A,007,1\n007,A,1\nA,A,0\n007,007,0", "a pair in each row"),
        ("from,to,distance\nA,007,1\nA,007,2", "given twice"),
    ],
)
def test_a_bad_matrix_is_explained(text, words):
    with pytest.raises(SpecError, match=words):
        read(text)


NUMBERED = Labels({"depot": ["1"], "customer": ["2", "3"]})


def test_row_numbers_are_not_taken_for_numeric_ids():
    text = "no,{},1,2,3\n1,3,7,8,0\n2,1,0,4,5\n3,2,6,0,9"
    assert read(text.format("id"), NUMBERED) == [[0, 4, 5], [6, 0, 9], [7, 8, 0]]
    with pytest.raises(SpecError, match="either column 1 or column 2"):
        read(text.format("place"), NUMBERED)


def test_whole_distances_are_not_taken_for_numeric_ids():
    with pytest.raises(SpecError, match="only numbers"):
        read("0,2,7\n2,0,3\n7,3,0", NUMBERED)
    assert read("0,1,2,3\n1,0,2,7\n2,2,0,3\n3,7,3,0", NUMBERED)[0] == [0, 2, 7]


def test_places_may_have_the_names_of_a_long_matrixs_columns():
    assert read(",i,j\ni,0,1\nj,2,0", Labels({"depot": ["i", "j"]})) == [[0, 1], [2, 0]]


@pytest.mark.parametrize(
    ("title", "minutes"), [("Duration", 120), ("time (s)", 2 / 60), ("minutes", 2), ("time_min", 2)]
)
def test_the_unit_in_a_heading_applies(title, minutes):
    assert read(f"from,to,km,{title}\nA,007,9,2", measure="time", unit="h")[0][1] == minutes


def test_miles_are_read_where_the_spec_has_miles():
    assert read("from,to,miles\nA,007,9", unit="mi")[0][1] == 9
    with pytest.raises(SpecError, match="says km"):
        read("from,to,km\nA,007,9", unit="mi")
