import pytest

from vncore.io import ImportOptions, read_graph_file


@pytest.fixture
def save(tmp_path):
    def save(content, name="graph.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def read(save):
    """Reads content as a graph, checking that the rows add up and that the resolved options repeat it."""

    def read(content, name="graph.csv", **options):
        path = save(content, name)
        loaded = read_graph_file(path, ImportOptions(**options))
        fates = ("used", "repeats", "reverses", "loops", "zero_weight", "vertex_only", "refused")
        assert (
            sum(getattr(loaded.summary, fate) for fate in (*fates, "outside_period")) == loaded.summary.rows
        )
        assert read_graph_file(path, loaded.options).graph.fingerprint == loaded.graph.fingerprint
        return loaded

    return read


@pytest.fixture(scope="session")
def edges_of():
    def edges_of(loaded):
        names, matrix = loaded.graph.names, loaded.graph.adjacency.tocoo()
        cells = zip(matrix.row, matrix.col, matrix.data, strict=True)
        return {(names[a], names[b]): weight for a, b, weight in cells if names[a] < names[b]}

    return edges_of


@pytest.fixture(scope="session")
def ties_of():
    def ties_of(graph):
        """Source, target and any layer, to weight."""
        graph = getattr(graph, "graph", graph)
        ties, names = graph.ties, graph.names
        rows = zip(ties.sources, ties.targets, ties.layers, ties.weights, strict=True)
        return {(names[a], names[b], *ties.layer_names[layer : layer + 1]): w for a, b, layer, w in rows}

    return ties_of
