import pytest

from lrpdsl.io.best_known import read_best_known
from lrpdsl.problem import SpecError


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "best_known.csv").write_text(text)
        return read_best_known(tmp_path)

    return read


@pytest.mark.parametrize(
    "text",
    [
        "file,best_known\na,1467.68\nb,2\nc,",
        "Records\n\nFile;Best known\na;1.467,68\nb;2\nc;n/a",
        "file,best_known\na,1467.68\nb,2\nc,\nTotal,1469.68",
    ],
)
def test_a_list_as_people_save_it_gives_the_same_costs(read, text):
    assert read(text) == {"a": 1467.68, "b": 2, "c": None}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("file,cost\na,1", "needs the columns"),
        ("file,best_known\na,inf", "csv:2:3: 'inf' is not a cost"),
        ("file;best_known\na;1.250", "thousands marks"),
        ("file,best_known\n,1", "has no file"),
        ("file,best_known\na,1\na,2", "listed twice"),
    ],
)
def test_a_bad_list_is_explained(read, text, words):
    with pytest.raises(SpecError, match=words):
        read(text)
