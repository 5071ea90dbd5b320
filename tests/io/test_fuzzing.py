"""Mangled files may be read or refused, but only ever with a clear error. FUZZ_ROUNDS lengthens the run."""

import gzip
import io
import os
import random
import zipfile

import networkx as nx
import pytest

from vncore.errors import InputError
from vncore.io import (
    FORMATS,
    ImportOptions,
    preview_file,
    read_attributes,
    read_graph_file,
    read_pairs,
    read_vertex_list,
    write_table,
)

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", 50))
PIECES = [
    *"\"',;\t \n\r#%*[]<>{}-.0\\\0é²",
    "",
    "\n\n",
    "1e999",
    "9" * 30,
    "9" * 5000,
    "nan",
    "source",
    "&#0;",
]
CHOICES = {
    "format": list(FORMATS),
    "encoding": ["utf-16", "cp1252", "ascii", "utf-7"],
    "separator": list(",;\t ]\\^1"),
    "decimal": [",", "."],
    "header": [True, False],
    "skip_rows": [0, 1, 3, 10**30],
    "comments": [True, False],
    "source": [1, 3, "to"],
    "target": [1, 2, 7],
    "weight": [0, 1, 3, "weight"],
    "names": ["label", "id"],
    "skip_bad_rows": [True],
    "directed": [True],
    "layer": [1, 3, 4, "weight", "layer"],
    "repeats": ["sum", "count"],
    "two_mode": [True, False],
    "time": [3, "date"],
    "from_": ["2", "2024-02", "x"],
    "until": ["3", "2024-02-30", "1e999"],
}


def written(write):
    file = io.BytesIO()
    write(nx.Graph([("a", "b", {"weight": 2}), ("b", "c")]), file)
    return file.getvalue()


SAMPLES = {
    "header.csv": b'Title\n\n# note\n,from,to,weight\n0,a,"b,c",1.5\n1,b,c,2\n2,c,a,0\n3,d,,\n',
    "bare.txt": b"% note\n1 2 3\n2 3 1\n#3 4 1\n3 1 2\n4 1 1\n",
    "log.csv": b'from,to,layer,date,weight\n1,1,x,2024-01-31,-1\n1,2,y,2/1/2024 9:00,"<[1, 2]; [2, 0]>"\n',
    "sized.txt": b"% bip\n3 3 2\n1 1 2\n3 2 1\n",
    "pairs.csv": b"g1;g2\na;b\nb;c\n",
    "matrix.csv": b",a,b,c\na,0,2,\nb,2,0,3\nc,0,3,0\n",
    "square.txt": b"0 1 1\n1 0 1\n1 1 0\n",
    "described.csv": b"name,age,a,b,c,\na,30,0,1,1,\nb,40,NA,0,1,\nc,50,NA,NA,0,\n",
    "net.sif": b"a pp b c\nd\n",
    "sparse.mtx": b"%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 2\n3 2 3\n",
    "dense.mtx": b"%%MatrixMarket matrix array real symmetric\n2 2\n0\n1\n0\n",
    "lists.net": b'*Vertices 3 1\n1 "a"\n*Matrix\n1 2\n*Arcslist\n1 2 3\n*Edges\n1 2 4\n',
    "net.edgelist": written(nx.write_edgelist),
    "net.gml": written(nx.write_gml),
    "net.gexf": written(nx.write_gexf),
    "net.graphml": written(nx.write_graphml),
}


def mangle(content, chance):
    for _ in range(chance.randint(0, 4)):
        start = chance.randrange(len(content) + 1)
        end = start + chance.choice([0, 0, 1, 1, 3, 10, len(content)])
        piece = chance.choice(
            [chance.choice(PIECES).encode()] * 4 + [chance.randbytes(1), content[end : end + 9]]
        )
        content = content[:start] + piece + content[end:]
    return content


def read_every_way(path, chance):
    """How many of the readers took the file."""
    options = ImportOptions(**{k: chance.choice(v) for k, v in CHOICES.items() if chance.random() < 0.06})
    names = chance.choice([None, ("a", "b", "c", "1", "2")])
    preview = preview_file(path, options)
    assert all(len(row) == len(preview.columns) for row in preview.rows)
    accepted = 0
    for reader, arguments in (
        (read_graph_file, ()),
        (read_pairs, (names, names)),
        (read_vertex_list, (names,)),
        (read_attributes, (names,)),
    ):
        try:
            reader(path, *arguments, options)
            accepted += 1
        except InputError as error:
            assert str(error).startswith(f"Cannot read {path.name}. ") and len(str(error)) < 1500
    return accepted


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", SAMPLES)
def test_mangled_text(save, name):
    chance, accepted = random.Random(name), 0
    for _ in range(ROUNDS):
        content = mangle(SAMPLES[name], chance)
        if chance.random() < 0.05:
            content = mangle(gzip.compress(content, mtime=0), chance)
        accepted += read_every_way(save(content, name), chance)
    assert 0 < accepted < 4 * ROUNDS


def test_mangled_workbooks(tmp_path):
    path, chance, accepted = tmp_path / "book.xlsx", random.Random(0), 0
    write_table(path, ["from", "to", "weight"], [["a", "b", 1.5], ["b", "c", 2]])
    with zipfile.ZipFile(path) as book:
        members = {name: book.read(name) for name in book.namelist()}
    for _ in range(ROUNDS // 4):
        victim = chance.choice([*members, *["xl/worksheets/sheet1.xml"] * 5])
        with zipfile.ZipFile(path, "w") as book:
            for name, content in members.items():
                book.writestr(name, mangle(content, chance) if name == victim else content)
        accepted += read_every_way(path, chance)
    assert 0 < accepted < ROUNDS
