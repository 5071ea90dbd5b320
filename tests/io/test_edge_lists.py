import codecs
import csv
import gzip
import random

import pytest

from vncore.errors import Cancelled, InputError
from vncore.io import ImportOptions, preview_file, read_graph_file
from vncore.runtime.progress import Progress

ROWS = "Ann,Bob,1.5\nBob,Zoë,2000\nZoë,Ann,3\nZoë,Di,0.25\n"
CLEAN = "source,target,weight\n" + ROWS
EDGES = {("Ann", "Bob"): 1.5, ("Bob", "Zoë"): 2000, ("Ann", "Zoë"): 3, ("Di", "Zoë"): 0.25}
RING = "".join(f"{a}an,{b}an\n" for a, b in zip("BCDFGHJLMNPR", "CDFGHJLMNPRB", strict=True))


def each_line(change, text=CLEAN):
    return "".join(change(j, line.split(",")) + "\n" for j, line in enumerate(text.splitlines()))


RESAVED = {
    "no header": ROWS,
    "bom": codecs.BOM_UTF8 + CLEAN.encode(),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "cp1252": CLEAN.encode("cp1252"),
    "gzip": gzip.compress(CLEAN.encode(), mtime=0),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.strip(),
    "bars": CLEAN.replace(",", "|"),
    "aligned": CLEAN.replace(",", "    "),
    "tabs and spaces": ROWS.replace(",", "\t", 5).replace(",", " "),
    "continental": CLEAN.replace(",", ";").replace(".", ","),
    "continental, no header": ROWS.replace(",", ";").replace(".", ","),
    "spaces and decimal commas": ROWS.replace(",", " ").replace(".", ","),
    "thousands commas": CLEAN.replace("2000", '"2,000"'),
    "thousands points": CLEAN.replace(",", ";").replace(".", ",").replace("2000", "2.000"),
    "lines as cells": each_line(lambda j, row: '"' + ",".join(row) + '"'),
    "lines as cells, with empty columns": CLEAN.replace("\n", ";;\n"),
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "quoted and spaced": each_line(lambda j, row: " , ".join(f'"{cell}"' for cell in row)),
    "trailing separators": each_line(lambda j, row: ",".join(row) + ",,") + ",,,,\n",
    "margin": each_line(lambda j, row: "," + ",".join(row)),
    "reversed columns": each_line(lambda j, row: ",".join(row[::-1])),
    "pandas index": each_line(lambda j, row: ",".join([str(j - 1) if j else "", *row])),
    "pandas defaults": ",0,1,2\n" + each_line(lambda j, row: ",".join([str(j), *row]), ROWS),
    "pandas numbered header": "0,1,2\n" + ROWS,
    "index, no header": each_line(lambda j, row: ",".join([str(j), *row]), ROWS),
    "R write.table": each_line(lambda j, row: " ".join([f'"{j}"'] * bool(j) + [f'"{c}"' for c in row])),
    "R defaults": '"","V1","V2","V3"\n' + each_line(lambda j, row: ",".join([f'"{j + 1}"', *row]), ROWS),
    "other words": " Sender ID ,RECIPIENT_ID,Edge Weight\n" + ROWS,
    "twin words": "gene_a,gene_b,count\n" + ROWS,
    "unknown words": "Kunde,Lieferant,Gewicht\n" + ROWS,
    "title": "Calls, by week\n\n" + CLEAN,
    "title, no header": "Calls in May\n\n" + ROWS,
    "export details": "Exported by:,Bob,\nRows:,4,\n,,\n" + CLEAN,
    "two header rows": "People,People,Calls\n" + CLEAN,
    "comments": '# made by hand, "roughly\n% source unknown\n' + CLEAN + "# the end\n",
    "commented header": "# source, target, weight\n" + ROWS,
    "trailing comments": ROWS.replace(",", " ").replace("\n", " # checked\n"),
    "empty rows": CLEAN.replace("\n", "\n  \n"),
    "joined files": CLEAN + CLEAN,
    "fenced": f"```csv\n{CLEAN}```\n",
    "networkx": each_line(lambda j, row: f"{row[0]} {row[1]} {{'kind': 'a, b', 'weight': {row[2]}}}", ROWS),
}


@pytest.mark.parametrize("variant", RESAVED)
def test_a_resaved_file_gives_the_same_graph(read, edges_of, variant):
    loaded = read(RESAVED[variant])
    assert edges_of(loaded) == EDGES
    assert loaded.graph.names == ("Ann", "Bob", "Di", "Zoë")


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Мария Иванова", "cp1251"),
        ("やまだ たろう さん", "cp932"),
        ("François", "cp1252"),
        ("l’ami Muñoz £5", "cp1252"),
        ("Małgorzata", "cp1250"),
        ("Jörg Müller", "mac_roman"),
    ],
)
def test_a_legacy_encoding_is_guessed_aloud(read, name, encoding):
    loaded = read(f"source,target\n{name},Bob\nBob,Cy\nCy,{name}\n".encode(encoding))
    assert name in loaded.graph.names
    assert "not UTF-8" in loaded.summary.warnings[0]


def test_names_survive_exactly(read):
    names = ["007", "7", "1e5", "1E5", "12345678901234567890123", "NA", "nan", "C#", "#1", "a b", "東京"]
    names += ["1.10", "1.1", "O'Neil", '5" disk', "-3", "TRUE", "<b>x</b>", "e\u0301"]
    loaded = read("source,target\n" + "".join(f"{name},hub\n" for name in names))
    assert set(loaded.graph.names) == {*names, "hub"}


@pytest.mark.parametrize(
    ("content", "edges"),
    [
        ("0,1\n1,2\n2,0\n", 3),
        ("1 2 3\n2 3 1\n3 1 2\n", 3),
        ("a,b\nc,d\n", 2),
        ("u,v\nv,w\n", 2),
        ("node1,node2\nnode2,node3\n", 2),
        ("user1,user2\nuser3,user4\nuser4,user5\n", 3),
        ("V1,V2\nV3,V4\nV4,V5\n", 3),
        ("Ann,Bob\nCy,Di\nDi,Ed\nEd,Flo\nFlo,Gus\nGus,Cy\n", 6),
        ("Ann,Bob,2\nCy,Di,3\n", 2),
        ("Ann,Bob\n", 1),
        ("Ann,1\nBob,2\nCy,1\n", 3),
        ("weight,height\nheight,age\nage,weight\n", 3),
        ("#a,#b\n#b,#c\n#c,#a\n", 3),
        ("#a #b\n#b c\nc #a\n", 3),
        ("#jazz,Ann\nBob,Ann\nCy,Bob\n", 3),
        ("source,target\n# 5,Ann\nBob,Ann\n", 2),
        ("# Nodes: 3\n#generated today\n1 2\n2 3\n", 2),
        ("1 2\n#2 3\n3 4\n2 4\n", 3),
        ("Kunde,Lieferant\n1,2\n2,3\n", 2),
        ("person,friend\nAnn,Bob\nBob,Cy\nCy,Di\n", 3),
        ("V1,V2\nAnn,Bob\n", 1),
        ("u,v\n48cb,ca63\n", 1),
        (",who,whom\n0,Ann,Bob\n1,Cy,Di\n", 2),
        ("g1,g2\nAnn,Bob\n", 1),
        ("Source Node Target Node\n1 2\n2 3\n", 2),
        ("Smith, J;Doe, A\nDoe, A;Poe, E\n", 2),
        ("Ann Lee\tBob Ray\nBob Ray\tCy\n", 2),
        ("1 2 {}\n2 3 {}\n", 2),
        ("Kunde,Lieferant\n" + RING, 12),
        ("Kunde,Lieferant\nUte,Vic\n" + RING, 14),
        ("0,1\n104,207\n207,311\n311,104\n", 3),
        ("0,1\n2,3\n3,4\n4,2\n", 4),
        ("source,target,weight\n#1,a,1\nb,a,1\n", 2),
    ],
)
def test_headers_and_comments_are_told_from_data(read, content, edges):
    summary = read(content).summary
    assert (summary.edges, summary.isolated) == (edges, 0)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("a b 1\nb c 0\nc a 1\n", {("a", "b"): 1, ("a", "c"): 1}),
        ("a b 1385982020\nb c 1385982040\n", {("a", "b"): 1, ("b", "c"): 1}),
        ("from,to,duration\na,b,-1\nb,c,0\n", {("a", "b"): 1, ("b", "c"): 1}),
        ("a,b,friend\nb,c,foe\n", {("a", "b"): 1, ("b", "c"): 1}),
        ("a,likes,b\nb,likes,c\nc,hates,a\n", {("a", "b"): 1, ("b", "c"): 1, ("a", "c"): 1}),
        ("100 1 2\n120 2 3\n120 3 1\n", {("1", "2"): 1, ("2", "3"): 1, ("1", "3"): 1}),
        ("id,x,y\n1,a,b\n2,b,c\n", {("a", "b"): 1, ("b", "c"): 1}),
        (",0,1\n0,5,6\n1,6,7\n", {("5", "6"): 1, ("6", "7"): 1}),
        ("0,1,4\n1,2,5\n2,3,4\n", {("0", "1"): 4, ("1", "2"): 5, ("2", "3"): 4}),
        ("Source Name,Source ID,Target ID,Target Name\na,1,2,b\n", {("a", "b"): 1}),
        ("who,whom,lat1,lat2\na,b,50,51\nb,c,51,52\n", {("a", "b"): 1, ("b", "c"): 1}),
        (",u,v,p,q,r\n0,5,6,1,1,1\n1,6,7,1,1,1\n", {("5", "6"): 1, ("6", "7"): 1}),
        ("5,6,2\n1,2,4\n3,4,6\n", {("5", "6"): 2, ("1", "2"): 4, ("3", "4"): 6}),
        (",Unnamed: 0,p,q\n0,0,5,6\n1,1,6,7\n", {("5", "6"): 1, ("6", "7"): 1}),
        ('"","X","V1","V2"\n"1",1,5,6\n"2",2,6,7\n', {("5", "6"): 1, ("6", "7"): 1}),
        ("(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n", {("(0, 0)", "(0, 1)"): 1, ("(0, 1)", "(1, 1)"): 1}),
        ("a,b,1\nb,a,5\na,b,2\n", {("a", "b"): 5}),
    ],
)
def test_columns_are_chosen_by_header_then_content(read, edges_of, content, expected):
    assert edges_of(read(content)) == expected


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        ("Kunde,Lieferant\nAnn,Bob\nBob,Cy\n", "If it is a header"),
        ("from,to,calls\na,b,0\nb,c,2\n", '"calls"'),
        ("a b 1385982020\nb c 1385982040\n", "look like times"),
        ("1 2\n#2 3\n3 4\n2 4\n", "Line 2"),
        ("from,to\nto,the\nthe,from\n", "taken for a header"),
        ("a,b\nsource,target\nb,c\n", "header among the rows"),
        ("Ann,Bob\nANN,Cy\n", '"ANN" and "Ann"'),
        ("Hal,Bob\nＨａｌ,Cy\n", "two vertices"),
        ("Hal,Bob\nHal.,Cy\n", "two vertices"),
        ("1.0,2.0\n2.0,3.0\n", "kept as written"),
        ("#N/A,2\n2,3\n", "missing value"),
        ("from,to\n-,-\n2,3\n", "missing value"),
        ("1.23457E+17,a\na,b\n", "rounded"),
        ("Zoë,a\nZoe\u0308,b\n", "more than one way"),
        ("Ann,0.5\nBob,1.5\n", "fractions"),
        ("Ann Lee Bob Ray\nBob Ray Cy Fox\n", "cut at its spaces"),
        ('from,to\n"a,b\nc",d\n', "several lines"),
        ("a,b\nb,c\nd,\n", "Line 3"),
        ("from,to\na,b\nd,\nb,c\n", "Line 3"),
        ("from,to\na,b\nb,c\nb,\n", "Line 4"),
        ("Kunde,Lieferant\n" + RING, "taken for a header"),
        ("0,1\n4,2\n2,1\n1,3\n3,4\n4,1\n", "If it is a header"),
        ("Id,Label\n1,Ann\n2,Bob\n3,Cy\n", "table of vertices"),
        ("from,to,linked\na,b,TRUE\nb,c,FALSE\n", '"linked"'),
        ("TP53,2-Sep\n", "looks like a date"),
        ("who,p,q,r,s,t\nAnn,1,0,0,0,1\nBob,0,1,0,0,1\n", "Read as a matrix"),
        ("99999,1e+05\n", "kept as written"),
        ("4 5\n1 2\n2 3\n3 4\n4 1\n1 3\n", "taken to count"),
        ("a,b,1\nb,c,-2\n", "read as signed weights"),
        ("a;b;1.200\nb;c;5\n", "thousands"),
    ],
)
def test_a_doubtful_guess_is_never_silent(read, content, warning):
    assert warning in " ".join(read(content).summary.warnings)


def test_plain_files_raise_no_doubt_and_one_oddity_raises_one(read):
    assert not read("source,target\na,b\nb,c\nd,\ne,\n").summary.warnings
    assert not read("0,1\n0,2\n1,2\n2,3\n3,4\n4,0\n").summary.warnings
    assert len(read("from,to\n1.0,2.0\n2.0,3.0\n").summary.warnings) == 1


def test_an_adjacency_list_keeps_names_that_start_like_comments(read, edges_of):
    top = "#make.py\n# GMT today\n# \n"
    assert edges_of(read(top + "#a #b c\n#b c\nc\n", "g.adjlist")).keys() == {
        ("#a", "#b"),
        ("#a", "c"),
        ("#b", "c"),
    }
    assert not read(top + "a b\n", "g.adjlist").summary.warnings
    assert "Line 5" in read(top + "a b\n#c a\n", "g.adjlist").summary.warnings[0]


INDEXED_OR_TREE = "".join(f"{j},{j % 4},{(j + 1 + j // 4) % 5}\n" for j in range(12))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a,b,1\nb,c,heavy\nc,d,2\n", 'Line 2 has the weight "heavy"'),
        ("a,b,NA\nc,d,1\nd,e,2\n", 'Line 1 has the weight "NA"'),
        ("from,to,weight\na,b,inf\nb,c,1e999\nc,d,1_0\nd,e,\n", "4 rows cannot be read"),
        ('a,b,"1,200"\nb,c,5\n', "decimal mark or a thousands mark"),
        ("from,to\nSmith, J,Bob\nBob,Cy\nCy,Di\n", "Line 2 has 3 cells"),
        ("from,to,weight\na,b,1,5\nb,c,2,5\n", "Line 2 has 4 cells"),
        ('from,to\n"a\nb",c\n"d,e\nf,g\n', "Line 4 opens a quote"),
        ("a,b\nb,c\nc d\n", "Line 3"),
        ("from,to\na,b\n,c\n", "Line 3"),
        ("a,b,1\nb,c,2\nTotal,,3\n", "Line 3"),
        (INDEXED_OR_TREE, "could number the rows"),
        ("Zoë,é\n".encode() + b"b,\xe9\n", "Line 2 is not valid utf-8"),
        ("a,b\nb,c\0\n", "Line 2 holds a NUL"),
        ("", "empty"),
        ("# nothing\n", "no rows"),
        ("source,target\n", "no rows"),
        ("a\nb\nc\n", "two columns"),
        ("a,a\nb,b\n", "no edges"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\x01", "not a text file"),
        ('{"nodes": [], "links": []}', "JSON"),
        ("nodedef> name,label\na,Ann\nedgedef> node1,node2\na,a\n", "GDF"),
        ("# 1\n2 5\n3 1\n# 2\n3 4\n# 3\n4 2\n", "LGL"),
        ("1 Ann\n2 Bob\n#\n1 2\n", "TGF"),
        ("/* made by a program */\ngraph {\n  1 -- 0;\n}\n", "DOT"),
        ("a;b;c;d\nb;c\nc;d\nd;e\n", "for an adjacency list"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-12], "cut short"),
    ],
)
def test_a_refusal_names_its_cause_and_the_preview_repeats_it(save, content, message):
    path = save(content)
    with pytest.raises(InputError, match=message) as refusal:
        read_graph_file(path)
    assert str(refusal.value) == f"Cannot read graph.csv. {preview_file(path).problem}"


def test_a_missing_file_and_a_folder_are_refused(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_graph_file(tmp_path / "absent.csv")
    with pytest.raises(InputError, match="folder"):
        read_graph_file(tmp_path)


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ("a,b\nc,d\n", {"header": True}, {("c", "d"): 1}),
        ("from,to\nc,d\n", {"header": False}, {("from", "to"): 1, ("c", "d"): 1}),
        ("a,b\nc,d\n", {"skip_rows": 1}, {("c", "d"): 1}),
        ("a;x,b;y\n", {"separator": "comma"}, {("a;x", "b;y"): 1}),
        ("a:b\n", {"separator": ":"}, {("a", "b"): 1}),
        ('a,b,"1,200"\n', {"decimal": ","}, {("a", "b"): 1.2}),
        ('a,b,"1,200"\n', {"decimal": "."}, {("a", "b"): 1200}),
        ("a,b,-1\n", {"weight": "none"}, {("a", "b"): 1}),
        ("p,q,r,s\n4,a,x,b\n", {"header": True, "source": "Q", "target": "4", "weight": 1}, {("a", "b"): 4}),
        ("#a,b\nb,c\n", {"comments": True}, {("b", "c"): 1}),
        ("1 2\n#2 3\n", {"comments": False}, {("1", "2"): 1, ("#2", "3"): 1}),
        ("é,b\n".encode("mac_roman"), {"encoding": "mac_roman"}, {("b", "é"): 1}),
        ("a b c\n", {"format": "adjacency-list"}, {("a", "b"): 1, ("a", "c"): 1}),
    ],
)
def test_every_guess_can_be_overridden(read, edges_of, content, options, expected):
    assert edges_of(read(content, **options)) == expected


@pytest.mark.parametrize(
    "options",
    [
        {"format": "dot"},
        {"encoding": "zip"},
        {"separator": "ab"},
        {"source": 0},
        {"source": 9},
        {"weight": "x"},
    ],
)
def test_an_impossible_option_is_named(read, options):
    with pytest.raises(InputError, match=next(iter(options))):
        read(CLEAN, **options)


def test_every_row_is_accounted_for(read):
    content = "# note\nfrom,to,weight\na,b,1\na,b,1\nb,a,2\nc,c,1\n\nc,d,0\ne,,\na,c,x\nb,c,1\n"
    summary = read(content, skip_bad_rows=True).summary
    assert summary.accounting == (
        "8 rows: 2 used, 1 merged as repeats, 1 merged as reverses, 1 dropped as loops, "
        "1 of zero weight (no edge), 1 naming a vertex only, 1 refused."
    )
    assert (summary.vertices, summary.isolated, summary.other_lines) == (5, 2, 3)
    assert [refusal.line for refusal in summary.refusals] == [10]


@pytest.mark.parametrize("pattern", ["{}", "v{}", "#tag{}"])
def test_row_order_does_not_matter(read, pattern):
    chance = random.Random(0)
    ends = [(chance.randrange(12), chance.randrange(12)) for _ in range(40)] + [(50, 51)]
    rows = [f"{pattern.format(a)},{pattern.format(b)},{chance.random():.2f}\n" for a, b in ends]
    prints = set()
    for first in range(0, len(rows), 4):
        prints.add(read(rows[first] + "".join(chance.sample(rows, len(rows))[::-1])).graph.fingerprint)
    prints.add(read("".join(rows[::-1])).graph.fingerprint)
    assert len(prints) == 1


def test_a_long_file_is_previewed_by_its_start_and_can_be_cancelled(save):
    path = save("from,to\n" + "".join(f'"é\n{j}",{j % 97}\n' for j in range(40_000)))
    preview = preview_file(path)
    assert (preview.columns, preview.rows[1], preview.problem) == (("from", "to"), ("é\n1", "1"), None)
    fractions = []
    summary = read_graph_file(path, progress=Progress(lambda _, done: fractions.append(done))).summary
    assert (summary.edges, summary.vertices) == (40_000, 40_097)
    assert fractions == sorted(fractions) and fractions[-1] == 1

    def cancel(activity, done):
        if done > 0.1:
            raise Cancelled

    with pytest.raises(Cancelled):
        read_graph_file(path, progress=Progress(cancel))


def test_a_refused_file_still_shows_its_cells(save):
    preview = preview_file(save("a;b;1\nb;c;x\nc;d;2\n"), ImportOptions())
    assert preview.rows == (("a", "b", "1"), ("b", "c", "x"), ("c", "d", "2")) and preview.problem
    assert (preview.options.separator, preview.options.source, preview.options.header) == (";", 1, False)


def test_published_files_give_the_published_counts_under_any_name(shared_data, read):
    with (shared_data / "dialects.csv").open(encoding="utf-8") as listing:
        expected = list(csv.DictReader(listing))
    assert expected
    for row in expected:
        name = "graph.sif" if row["file"].endswith(".sif") else "graph"
        summary = read((shared_data / "dialects" / row["file"]).read_bytes(), name).summary
        counts = summary.vertices - summary.isolated, summary.edges
        assert counts == (int(row["vertices_with_an_edge"]), int(row["edges"])), row["file"]
