import pytest

from vncore.errors import InputError
from vncore.io import (
    ImportOptions,
    parse_vertex_list,
    read_attributes,
    read_pairs,
    read_vertex_list,
    write_table,
)

G1 = ("Ann Lee", "Smith, J", "#jazz", "007", "Zoë", "name", "1", "2")
G2 = ("b1", "b2", "b3")
PAIRS = (("Ann Lee", "b1"), ("007", "b2"))


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("Ann Lee\nSmith, J\n#jazz\n007\n", ("Ann Lee", "Smith, J", "#jazz", "007")),
        ('vertex\r\n"Smith, J"\r\n\r\n 007 \r\n', ("Smith, J", "007")),
        ("name\n007\n", ("name", "007")),
        ("Suspects\n007\n", ("007",)),
        ("Watch list\n\nvertex\n007\n", ("007",)),
        ("# the two\n007\n#1\n2\n2\n", ("007", "2")),
        ("Ann Le\n007\n", ("Ann Le", "007")),
        ("99\n007\n", ("99", "007")),
        ("nobody\n", ("nobody",)),
        ("Zoe\u0308\n", ("Zoë",)),
        ("007, Zoë, 1\n", ("007", "Zoë", "1")),
        ("007 1\n2\n", ("007", "1", "2")),
        ('"","x"\n"1","007"\n"2","Zoë"\n', ("007", "Zoë")),
        (',x\n0,"Smith, J"\n', ("Smith, J",)),
        ('"V1"\n"1" "Ann Lee"\n"2" "Smith, J"\n', ("Ann Lee", "Smith, J")),
        ("V1\n007\n", ("007",)),
        ("0\n2\n007\n", ("2", "007")),
        ("why;who\nlate;007\nodd;Zoë\n", ("007", "Zoë")),
    ],
)
def test_vertex_lists(save, content, expected):
    assert read_vertex_list(save(content), G1).names == expected
    assert parse_vertex_list(content, G1).names == expected


def test_a_first_line_taken_for_a_header_is_reported():
    assert "Suspects" in parse_vertex_list("Suspects\n007\n", G1).warnings[0]
    assert parse_vertex_list("Ann Lee\nBob Ray\n").names == ("Ann Lee", "Bob Ray")


@pytest.mark.parametrize(
    "content",
    [
        "Ann Lee,b1\n007,b2\n",
        "G1;G2\nAnn Lee;b1\n007;b2\n007;b2\n",
        "g2\tg1\nb1\tAnn Lee\nb2\t007\n",
        "b1,Ann Lee\nb2,007\n",
        "id_2019,id_2020\nAnn Lee,b1\n007,b2\n",
        "alt,neu\nAnn Lee,b1\n007,b2\n",
        "0,1\nAnn Lee,b1\n007,b2\n",
        ",0,1\n0,Ann Lee,b1\n1,007,b2\n",
        '"V1" "V2"\n"1" "Ann Lee" "b1"\n"2" "007" "b2"\n',
        "Known pairs\n\nnote,old,new\nsure,Ann Lee,b1\nsure,007,b2\n",
        "query,rank,candidate\nAnn Lee,1,b1\n007,1,b2\n",
    ],
)
def test_pairs(save, content):
    assert read_pairs(save(content), G1, G2).pairs == PAIRS


def test_pairs_in_a_workbook_and_without_graphs(tmp_path):
    write_table(tmp_path / "pairs.xlsx", ["g1", "g2"], PAIRS)
    assert read_pairs(tmp_path / "pairs.xlsx").pairs == PAIRS


def test_an_unknown_first_pair_is_not_lost_as_a_header(save):
    assert read_pairs(save("98,b99\n007,b2\n"), G1, G2).pairs == (("98", "b99"), ("007", "b2"))


def test_columns_stay_in_order_when_both_graphs_use_the_same_names(save):
    assert read_pairs(save("1,2\n2,3\n9,1\n"), "123", "1239").pairs == (("1", "2"), ("2", "3"), ("9", "1"))


def test_column_numbers_from_pandas_are_not_silently_taken_for_vertices(save):
    assert read_vertex_list(save(",0\n0,3\n1,2\n"), "0123").names == ("3", "2")
    assert list(read_attributes(save("0,1,2\n3,red,5\n"), "0123").table["1"]) == ["3"]
    assert '"header" on' in read_pairs(save("0,1\n3,2\n"), "0123", "0123").warnings[0]


def test_half_a_pair_is_refused_by_line(save):
    path = save("g1,g2\nAnn Lee,b1\nZoë,\n007,b2\n")
    with pytest.raises(InputError, match="Line 3"):
        read_pairs(path, G1, G2)
    assert read_pairs(path, G1, G2, ImportOptions(skip_bad_rows=True)).pairs == PAIRS


@pytest.mark.parametrize(
    "content",
    [
        "vertex,age\n007,041\nZoë,\n",
        "age;Wer\n041;007\n;Zoë\n",
        ",Id,age\n1,007,041\n2,Zoë,\n",
        ",age\n007,041\nZoë,\n",
    ],
)
def test_attributes(save, content):
    assert read_attributes(save(content), G1).table == {"age": {"007": "041", "Zoë": ""}}


def test_rows_for_other_vertices_are_not_taken_for_titles(save):
    assert read_attributes(save("Wer,age\nBob,1a\nCy,2a\n007,3a\n"), G1).table["age"]["007"] == "3a"


def test_attributes_without_a_header_and_for_other_vertices(save):
    loaded = read_attributes(save("007,red\nBob,blue\n"), G1)
    assert loaded.table["column 2"]["007"] == "red"
    assert '"Bob"' in loaded.warnings[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("id,age\n007,1\n007,2\n", "Line 3"),
        ("id,age\nx,1\n", "none of its vertices"),
        ("007\n1\n", "two columns"),
    ],
)
def test_attributes_that_cannot_be_used(save, content, message):
    with pytest.raises(InputError, match=message):
        read_attributes(save(content), G1)
