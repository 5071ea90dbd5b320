"""Matrices, workbooks other than xlsx, Parquet, JSON, DL, Pajek projects and archives, whole and mangled."""

import datetime
import gzip
import io
import json
import os
import random
import struct
import subprocess
import sys
import zipfile
import zlib

import networkx as nx
import numpy as np
import openpyxl
import pyarrow as pa
import pytest
import scipy.io
import xlwt
from pyarrow import parquet
from scipy import sparse

from vncore.errors import InputError
from vncore.io import ImportOptions, limits, preview_file, read_graph_file, read_pairs

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", 25))
MATRIX = np.array([[0, 2, 0], [2, 0, 3], [0, 3, 0]])
CHAIN = {("a", "b"): 2, ("b", "c"): 3}
FROM_0, FROM_1 = ({(str(j), str(j + 1)): 2, (str(j + 1), str(j + 2)): 3} for j in (0, 1))
ROWS = [["from", "to", "weight"], ["a", "b", 2], ["b", "c", 3]]
NETWORK = nx.Graph([(a, b, {"weight": weight}) for (a, b), weight in CHAIN.items()])


def written(write, *arguments, **keywords):
    file = io.BytesIO()
    write(file, *arguments, **keywords)
    return file.getvalue()


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def xls(rows, formats=()):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Edges")
    for j, row in enumerate(rows):
        for k, value in enumerate(row):
            sheet.write(j, k, value, xlwt.easyxf(num_format_str=dict(formats).get(value, "General")))
    return written(book.save)


def ods(rows):
    spaces = " ".join(
        f'xmlns:{p}="urn:oasis:names:tc:opendocument:xmlns:{p}:1.0"' for p in ("office", "table", "text")
    )
    return zipped(
        {"content.xml": f'<office:d {spaces}><table:table table:name="S">{rows}</table:table></office:d>'}
    )


def ods_row(cells, times=1):
    def cell(value):
        if isinstance(value, int):
            stored = f'office:value-type="float" office:value="{value}"'
            return f"<table:table-cell {stored}><text:p>{value},00</text:p>"
        return f"<table:table-cell><text:p>{value}</text:p>"

    filled = "".join(cell(value) + "</table:table-cell>" for value in cells)
    padding = '<table:table-cell table:number-columns-repeated="16000"/>'
    return f'<table:table-row table:number-rows-repeated="{times}">{filled}{padding}</table:table-row>'


def strict_xlsx():
    book = openpyxl.Workbook()
    for row in ROWS:
        book.active.append(row)
    members = unzipped(written(book.save))
    for part in (b"spreadsheetml", b"officeDocument"):
        usual, strict = b"schemas.openxmlformats.org/%s/2006/" % part, b"purl.oclc.org/ooxml/%s/" % part
        members = {name: content.replace(usual, strict) for name, content in members.items()}
    return zipped(members)


def as_parquet(columns, **keywords):
    return written(lambda file: parquet.write_table(pa.table(columns), file, **keywords))


def mat(compress=False, **variables):
    return written(scipy.io.savemat, variables, do_compression=compress)


SAMPLES = {
    "npy": (written(np.save, MATRIX), FROM_0),
    "npy of edges": (written(np.save, [[0, 1, 2], [1, 2, 3]] * 2), FROM_0),
    "npz with names": (written(np.savez, adjacency=MATRIX, names=list("abc")), CHAIN),
    "csr": (written(sparse.save_npz, sparse.csr_array(MATRIX)), FROM_0),
    "coo": (written(sparse.save_npz, sparse.coo_matrix(MATRIX)), FROM_0),
    "mat": (mat(A=MATRIX, count=3), FROM_1),
    "mat, packed": (mat(True, A=sparse.csc_matrix(MATRIX.astype(float))), FROM_1),
    "mat, struct": (
        mat(net={"A": sparse.csc_matrix(1.0 * MATRIX), "who": np.array([*"abc"], object)}),
        CHAIN,
    ),
    "xls": (xls(ROWS), CHAIN),
    "ods": (ods("".join(map(ods_row, ROWS)) + ods_row([], 1_000_000)), CHAIN),
    "strict xlsx": (strict_xlsx(), CHAIN),
    "parquet": (
        as_parquet({"to": ["b", "c"], "from": ["a", "b"], "weight": [2.0, 3], "__index_level_0__": [7, 9]}),
        CHAIN,
    ),
    "zip": (
        zipped({"net/edges.csv": "a,b,2\nb,c,3\n", "README.txt": "x", "__MACOSX/net/._edges.csv": "x"}),
        CHAIN,
    ),
    "node-link": (json.dumps(nx.node_link_data(NETWORK, edges="links")), CHAIN),
    "cytoscape": (json.dumps(nx.cytoscape_data(NETWORK)), CHAIN),
    "d3": (
        '{"nodes": [{"name": "a", "group": 1}, {"name": "b", "group": 0}, {"name": "c", "group": 2}],'
        '"links": [{"source": 0, "target": 1, "value": 2}, {"source": 1, "target": 2, "value": 3}]}',
        CHAIN,
    ),
    "json of pairs": (
        '{"nodes": [{"town": "a"}, {"town": "b"}, {"town": "c"}], "edges":'
        '[{"between": ["a", "b"], "weight": 2}, {"between": ["b", "c"], "weight": 3}]}',
        CHAIN,
    ),
    "json of edges": ('[{"from": "a", "to": "b", "weight": 2}, ["b", "c", 3]]', CHAIN),
    "dl": ("DL N=3\nDATA:\n0 2\n0 2 0 3\n0 3 0\n", FROM_1),
    "dl, half": ("dl n=3 format=lowerhalf diagonal=absent\nlabels:\na,b,c\ndata:\n2\n0 3\n", CHAIN),
    "dl, embedded": ("dl n 3\nlabels embedded\ndata:\nc b a\na 0 2 0\nb 3 0 2\nc 0 3 0\n", CHAIN),
    "dl, edges": ('DL n=3\nformat = edgelist1\nlabels embedded:\ndata:\na "b" 2\nB c 3\n', CHAIN),
    "pajek project": (
        '*Partition side\n*Vertices 3\n1\n1\n2\n*Network "N"\n*Description "d"\n*Vertices 3\n1 a\n2 b\n3 c\n'
        "*Arcs\n1: 1 2 2 [1-5]\n2: 2 3 3\n*Vector size\n*Vertices 3\n0.5\n1\n2\n",
        CHAIN,
    ),
    "neo4j": (
        "_id,_labels,name,_start,_end,_type,name,weight\n5,:T,a,,,,,\n6,:T,b,,,,,\n7,:T,c,,,,,\n"
        ",,,5,6,X,one,2\n,,,6,7,Y,two,3\n",
        CHAIN,
    ),
    "fortran": ("%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 0.2D+01\n2 3 30.0-001\n", FROM_1),
}


@pytest.mark.parametrize("name", SAMPLES)
def test_the_content_decides_the_format(read, save, edges_of, name):
    content, expected = SAMPLES[name]
    loaded = read(content, "data")
    assert edges_of(loaded) == expected and loaded.graph.vertex_count == 3
    preview = preview_file(save(content))
    assert preview.rows and preview.problem is None


def test_a_project_files_partitions_and_vectors_become_attributes(read):
    attributes = read(SAMPLES["pajek project"][0]).graph.attributes
    assert attributes == {"side": ("1", "1", "2"), "size": ("0.5", "1", "2")}


@pytest.mark.parametrize(
    "content",
    [
        "*Network one\n*Vertices 3\n*Edges\n1 2\n2 3\n*Network two\n*Vertices 2\n*Edges\n1 2\n",
        mat(two=1 - np.eye(2), one=MATRIX),
    ],
)
def test_one_of_several_networks_is_chosen_aloud(read, save, content):
    assert 'only "one" was read' in read(content).summary.warnings[0]
    assert read(content, sheet="two").summary.vertices == 2
    assert set(preview_file(save(content)).sheets) == {"one", "two"}


@pytest.mark.parametrize(
    "content",
    [
        "dl n=2 nm=2\nlevel labels:\n1\n2\ndata:\n0 1\n0 0\n0 0\n1 0\n",
        "dl n=2 nm=2 format=nodelist1\ndata:\n1 2\n!\n2 1\n",
        mat(A=np.dstack([[[0, 1], [0, 0]], [[0, 0], [1, 0]], np.zeros((2, 2))])),
        json.dumps(
            nx.node_link_data(nx.DiGraph([(1, 2, {"layer": 1}), (2, 1, {"layer": 2})]), edges="edges")
        ),
    ],
)
def test_direction_and_layers(read, ties_of, content):
    assert ties_of(read(content, directed=True, layer="layer")) == {("1", "2", "1"): 1, ("2", "1", "2"): 1}


@pytest.mark.parametrize(
    "content",
    [
        "dl nr=2 nc=3\ndata:\n1 0 1\n0 1 0\n",
        "dl nr=2 nc=3 format=edgelist2\ndata:\n1 1\n1 3\n2 2\n",
        mat(B=[[1, 0, 1], [0, 1, 0]]),
    ],
)
def test_two_modes(read, edges_of, content):
    loaded = read(content)
    assert edges_of(loaded).keys() == {("column 1", "row 1"), ("column 3", "row 1"), ("column 2", "row 2")}
    assert loaded.graph.modes.tolist() == [1, 1, 1, 0, 0]


def test_values_keep_their_spelling(read, save):
    day, long = datetime.datetime(2024, 3, 1), 720575940600000001
    assert read(xls([[7, day]], {7: "000", day: "yyyy-mm-dd"})).graph.names == ("007", "2024-03-01")
    assert read(f'[{{"source": {long}, "target": 1.10}}]').graph.names == ("1.10", str(long))
    times = pa.array([day, day.replace(hour=9)], pa.timestamp("ns", "UTC"))
    table = as_parquet({"source": [long, 5], "target": [5.0, 6.0], "time": times})
    assert read(table, until="2024-03-01 08:00").graph.names == ("5", str(long))
    assert read_pairs(save(as_parquet({"g1": ["a"], "g2": ["x"]}))).pairs == (("a", "x"),)


def test_a_long_json_file_is_previewed(save):
    text = json.dumps([{"source": f"v{j}", "target": "hub " + "x" * 300} for j in range(1000)])
    preview = preview_file(save(gzip.compress(text.encode())))
    assert preview.problem is None and preview.rows[0][0] == "v0"


def npy_header(shape):
    header = {"descr": "<f8", "fortran_order": False, "shape": shape}
    return written(np.lib.format.write_array_header_1_0, header)


def packed_mat(element):
    packed = zlib.compress(element)
    return mat()[:128] + struct.pack("<II", 15, len(packed)) + packed


FILLER = limits.PACKING_ALLOWANCE + 1
CSR = unzipped(SAMPLES["csr"][0])
REFUSED = {
    "Python objects": lambda: written(np.save, np.array([{}], object), allow_pickle=True),
    "not a whole NumPy": lambda: npy_header((10**6, 10**6)),
    "whole NumPy file": lambda: zipped(CSR | {"indices.npy": written(np.save, [1, 0, 99, 1])}),
    "far more than it describes": lambda: zipped(CSR | {"shape.npy": written(np.save, [4 * 10**6] * 2)}),
    "no matrix of real numbers": lambda: mat(z=MATRIX * 1j),
    "weight nan": lambda: written(np.save, np.where(MATRIX, np.nan, 0)),
    "'-v7'": lambda: b"MATLAB 7.3 MAT-file" + bytes(200),
    "not a whole MATLAB": lambda: mat(A=1.0 * MATRIX).replace(
        struct.pack("<II", 9, 72), struct.pack("<II", 99, 72)
    ),
    "unpacks to more": lambda: packed_mat(bytes(FILLER)),
    "unpacks to more than": lambda: zipped({"g.csv": b" " * FILLER}),
    "It unpacks to": lambda: ods(ods_row(["a", "b"], 10**9)),
    "It unpacks": lambda: as_parquet({name: pa.nulls(FILLER // 8, pa.int8()) for name in "abcdefghi"}),
    "columns in one sheet": lambda: ods(
        ods_row(["a"]).replace(
            "<table:table-cell>", '<table:table-cell table:number-columns-repeated="999999999">'
        )
    ),
    "entities": lambda: zipped({"content.xml": '<!DOCTYPE x [<!ENTITY e "text">]><x>&e;</x>'}),
    "2 files": lambda: zipped({"nodes.csv": "a", "edges.csv": "a,b"}),
    "inside an archive": lambda: zipped({"inner.zip": SAMPLES["zip"][0]}),
    "Parquet file is damaged": lambda: SAMPLES["parquet"][0][:-20],
    "damaged or password": lambda: SAMPLES["xls"][0][:600],
    "nested too deeply": lambda: "[" * 100_000,
    "broken at line 2": lambda: '{"nodes":\n[x',
    "without a list": lambda: "[[0, 1, 1], [1, 0, 0], [1, 0, 0]]",
    'Item 3 has an edge to "z"': lambda: '{"nodes": ["a", "b"], "links": [["a", "z"], ["a", "b"]]}',
    "fewer values": lambda: "dl n=3\ndata:\n0 1 1\n",
    "more values": lambda: "dl n=2\ndata:\n0 1\n1 0\n1 1\n",
    "beyond those": lambda: "dl n=2 format=edgelist1\ndata:\n1 3\n",
}


@pytest.mark.parametrize("message", REFUSED)
def test_refusals(read, message):
    with pytest.raises(InputError, match=message):
        read(REFUSED[message]())


def mangled(content, chance):
    if content.startswith(b"PK") and chance.random() < 0.8:
        members = unzipped(content)
        victim = chance.choice(list(members))
        return zipped(members | {victim: mangled(members[victim], chance)})
    content = bytearray(content)
    filled = [j for j, byte in enumerate(content) if byte not in (0, 255)] or [0]
    for _ in range(chance.randint(0, 3)):
        start = chance.choice(filled) + chance.choice([0, 0, 1, 3])
        piece = chance.choice(
            [chance.randbytes(1), bytes([chance.randrange(20)]), b"\xff" * 4, b"9", b"[", b'"', b"\n"]
        )
        content[start : start + chance.choice([len(piece)] * 4 + [0, 5])] = piece
    return bytes(content)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", SAMPLES)
def test_a_mangled_file_is_read_or_clearly_refused(save, name):
    content, chance, refused = SAMPLES[name][0], random.Random(name), 0
    for _ in range(ROUNDS):
        path = save(mangled(content if isinstance(content, bytes) else content.encode(), chance))
        options = ImportOptions(
            **{key: chance.random() < 0.2 for key in ("directed", "two_mode", "skip_bad_rows")}
        )
        try:
            assert np.isfinite(read_graph_file(path, options).graph.adjacency.data).all()
        except InputError as error:
            assert len(str(error)) < 1500
            refused += 1
    assert 0 < refused < ROUNDS


def test_a_library_is_imported_only_for_a_file_that_needs_it(save):
    script = "import sys, vncore; vncore.read_graph(sys.argv[1]); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", script, save("a,b\n")], text=True).split()
    assert "vncore.io.formats.edge_list" in modules
    assert not {"pyarrow", "xlrd", "openpyxl", "scipy.io"} & set(modules)
