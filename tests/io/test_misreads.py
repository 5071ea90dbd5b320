"""Files that could pass for another graph, each with the right one."""

import csv

import pytest

from vncore.errors import InputError
from vncore.io import ImportOptions, preview_file, read_graph_file

YED = (
    '<graphml xmlns:y="y"><graph>{}<edge source="n0" target="n1"/></graph></graphml>',
    '<node id="n{}"><data key="d"><y:NodeLabel/><y:NodeLabel>{}<y:LabelModel>\n<y:Smart/>\n</y:LabelModel>'
    "</y:NodeLabel></data></node>",
)
GEXF = '<gexf><graph><node id="a"/><node id="b"/><node id="c"/>{}</graph></gexf>'


@pytest.mark.parametrize(
    ("labels", "names"),
    [
        (["Oak\ntree", "Elm"], ("Elm", "Oak tree")),
        (["Oak", "Oak", "Oak"], ("Oak [n0]", "Oak [n1]", "Oak [n2]")),
    ],
)
def test_yed_vertices_go_by_their_drawn_labels(read, labels, names):
    assert (
        read(YED[0].format("".join(YED[1].format(*each) for each in enumerate(labels)))).graph.names == names
    )


def test_labels_are_not_claimed_where_there_are_none(read):
    summary = read(GEXF.format('<edge source="a" target="b"/>'), names="label").summary
    assert (
        "Vertices are named by their id." in summary.notes and "No vertex has a label" in summary.warnings[0]
    )


def test_an_omitted_weight_is_one_and_not_another_attribute(read, edges_of):
    value = '<attvalue for="value" value="70"/></edge>'
    edges = f'<edge source="a" target="b">{value}<edge source="b" target="c" weight="5">{value}'
    assert edges_of(read(GEXF.format(edges))) == {("a", "b"): 1, ("b", "c"): 5}


@pytest.mark.parametrize(
    "content",
    [
        GEXF.format(
            '<edge source="a" target="b"><attvalue for="weight" value="2" start="1" end="2"/><attvalue '
            'for="weight" value="5" start="2" end="3"/><attvalue for="weight" value="0" start="3"/></edge>'
        ),
        'Source,Target,Weight\na,b,"<[1.0, 2.0]; [2.0, 5.0]; [3.0, 0.0]>"\n',
        'Source,Target,Weight\na,b,"<[1, 2, 2); [2, 3, 5); [3, Infinity, 0]>"\n',
    ],
)
def test_the_times_of_a_dynamic_weight_are_repeats(read, edges_of, content):
    assert edges_of(read(content)) == {("a", "b"): 5}
    assert edges_of(read(content, repeats="sum")) == {("a", "b"): 7}
    assert edges_of(read(content, time="start", until=2)) == {("a", "b"): 2}


@pytest.mark.parametrize(
    ("content", "vertices", "edges"),
    [
        ("0 1 1\n1 0 0\n1 1 1\n0 0 1\n", 7, 7),
        ("0,0,4,2\n3,0,0,0\n0,0,1,7\n0,2,0,0\n1,0,0,0\n", 9, 7),
        ("0.5 0.25 1 2\n0.75 0.5 2 1\n", 6, 8),
        ("0,1,2,3\n1,0,0,1\n0,1,1,0\n", 6, 4),
        ("3 1 2 5 4\n3 2 2 1 1\n4 5 3 2 2\n", 8, 15),
        ("p,q,r\n1,-0.5,0.25\n-0.5,1,0.5\n0.25,0.5,1\n", 3, 3),
        ("person,club,joined_at\na,x,2020-01-01\nb,x,2021-01-01\n", 3, 2),
        ("0 1 5\n0 2 3\n0 3 1\n0 4 1\n", 5, 4),
        ("5 5 3\n0 1 2\n1 2 2\n3 1 1\n", 5, 3),
        ("5 3\n1 2 0.5\n2 3 0.5\n5 1 2\n", 5, 3),
        ("4 3\n1 2\n2 3\n4 1\n", 4, 4),
        ("2 30 20\n" + "".join(f"{1 + j % 2} {1 + j} 1\n" for j in range(20)), 22, 20),
        ("rad1,rad2\nmus7,top3\ntop3,sgs1\n", 5, 3),
        ("gene1,gene2\nmus7,top3\ntop3,sgs1\n", 3, 2),
        ("MUS7,TOP3,x\nSGS4,EXO9,y\nrad1,rad2,z\nPOL8,MRE5,x\n", 8, 4),
        ("#id\tGene A\tGene B\tOther A\tOther B\n70\trad1\trad2\tp\tq\n81\tmus\ttop\tr\ts\n", 4, 2),
        ("#from\tto\nrad1\trad2\nMUS\tTOP\n", 4, 2),
    ],
)
def test_matrices_size_lines_and_headers_are_told_from_edges(read, content, vertices, edges):
    summary = read(content).summary
    assert (summary.vertices, summary.edges) == (vertices, edges)


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        ("rad1,rad2\nmus7,top3\ntop3,sgs1\n", "If it is a header"),
        ("rad1,rad2\nAnn,Bob\nBob,Cy\n", "taken for a header"),
        ("3 3 2\n0 1 2\n1 2 2\n", "taken to count"),
    ],
)
def test_a_first_row_that_could_be_either_is_warned_of(read, content, warning):
    assert warning in read(content).summary.warnings[0]


def test_a_size_line_can_be_read_as_an_edge(read):
    assert read("3 3 2\n0 1 2\n1 2 2\n", header=False).summary.loops == 1


def test_ends_and_counts_under_long_headers(read, edges_of):
    table = "row_key,post_cell_id,pre_cell_id,n_contacts\nk1,a,b,4\nk2,b,c,{}\n"
    loaded = read(table.format(2))
    assert (loaded.options.source, edges_of(loaded)) == (3, {("a", "b"): 4, ("b", "c"): 2})
    assert not read(table.format(0)).graph.weighted


def test_a_matrix_with_one_empty_label(read, edges_of):
    assert edges_of(read(",,p,q\n,0,2,0\np,2,0,3\nq,0,3,0\n")) == {("(no label)", "p"): 2, ("p", "q"): 3}


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        ("Иван Олег Анна", "cp1251"),
        ("мама папа сын", "cp1251"),
        ("ИВАН ПЕТР ЮЛЯ", "cp1251"),
        ("Иван Олег Анна", "koi8_r"),
        ("Иван Олег Анна", "cp866"),
        ("张三 李四 王五", "gb18030"),
        ("苹果 香蕉 葡萄", "gb18030"),
        ("陳大文 林美玲 黃志明", "big5"),
        ("田中 佐藤 鈴木", "cp932"),
        ("김철수 이영희 박민수", "cp949"),
        ("Νίκος Μαρία Ελένη", "cp1253"),
        ("דוד שרה משה", "cp1255"),
        ("محمد علي فاطمة", "cp1256"),
        ("Ayşe Çağrı Işık", "cp1254"),
        ("Jiří Tomáš Věra", "cp1250"),
        ("Åsa Søren Émile", "cp1252"),
    ],
)
def test_a_few_short_names_give_away_their_code_page(read, names, encoding):
    a, b, c = names.split()
    assert set(read(f"source,target\n{a},{b}\n{b},{c}\n".encode(encoding)).graph.names) == {a, b, c}


def test_the_preview_shows_what_other_encodings_would_give(save):
    path = save("source,target\nИван,Олег\n".encode("cp1251"))
    for options in (ImportOptions(), ImportOptions(encoding="cp1252")):
        examples = dict(preview_file(path, options).encodings)
        assert examples["cp1251"] == "Иван" and examples["cp1252"] == "Èâàí"
    assert not preview_file(save("Иван,Олег\n")).encodings


def test_reported_files_give_the_right_counts(shared_data, edges_of):
    with (shared_data / "reported.csv").open(encoding="utf-8") as listing:
        expected = list(csv.DictReader(listing))
    assert expected
    loaded = {}
    for row in expected:
        option, _, value = row["options"].removeprefix("--").replace("-", "_").partition(" ")
        options = ImportOptions(**({option: value or True} if option else {}))
        summary = loaded.setdefault(
            row["file"], read_graph_file(shared_data / "reported" / row["file"], options)
        ).summary
        assert (summary.vertices, summary.edges) == (int(row["vertices"]), int(row["edges"])), row["file"]
        graph, also = loaded[row["file"]].graph, row["also"]
        assert (graph.ties is not None) == ("signed" in also), row["file"]
        assert graph.modes is not None or "two-mode" not in also, row["file"]
        assert any(offer.option == "layer" for offer in summary.unused) or "layers" not in also, row["file"]
        if also.startswith("weights"):
            assert set(graph.adjacency.data) == {int(word.strip(":")) for word in also.split()[1:4:2]}, row[
                "file"
            ]


def test_a_pickle_is_refused_by_name(read):
    with pytest.raises(InputError, match="pickle"):
        read(b"\x80\x04K\x01.")
