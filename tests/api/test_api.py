import re
import subprocess
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import vncore
from vncore.io import write_graph

PAPER = {"trim": "none", "refine": False, "d1": 2, "d2": 2, "k1": 2, "k2": 2}
MANUAL = Path(__file__).resolve().parents[2] / "docs" / "api.md"


@pytest.fixture(scope="module")
def club():
    return nx.karate_club_graph()


def test_importing_is_light():
    assert (
        subprocess.run(
            [sys.executable, "-c", "import sys, vncore; sys.exit('numpy' in sys.modules)"]
        ).returncode
        == 0
    )


def test_every_public_name_exists_and_is_documented():
    assert all(
        getattr(vncore, name).__doc__ and f"`{name}" in MANUAL.read_text("utf-8") for name in vncore.__all__
    )
    assert not hasattr(vncore, "nominations_of")


def test_the_manuals_first_example_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    exec(re.search(r"```python\n(.*?)```", MANUAL.read_text("utf-8"), re.DOTALL)[1], names)
    assert names["result"].nominations("Valjean")[0].candidate == names["alias"]["Valjean"]


def test_every_kind_of_input_gives_the_same_list(club, tmp_path):
    write_graph(tmp_path / "club.csv", vncore.read_graph(club))
    matrix = nx.to_numpy_array(club)
    forms = [tmp_path / "club.csv", nx.MultiDiGraph(club), matrix, sparse.csr_matrix(matrix), np.triu(matrix)]
    expected = list(vncore.nominate(club, club, **PAPER).nominations(top=3))
    for form in forms:
        assert list(vncore.nominate(form, form, **PAPER).nominations(top=3)) == expected


def test_networkx_weights_and_attributes_are_kept(club):
    graph = vncore.read_graph(club)
    np.testing.assert_array_equal(graph.adjacency.toarray(), nx.to_numpy_array(club))
    assert graph.attributes["club"][graph.index["33"]] == "Officer"


def test_keywords_change_settings_and_pairs_come_in_three_forms(club, tmp_path):
    (tmp_path / "seeds.csv").write_text("g1,g2\n0,0\n33,33\n")
    for seeds in ([(0, 0), (33, 33)], {0: 0, 33: 33}, tmp_path / "seeds.csv"):
        result = vncore.nominate(club, club, vncore.Settings(**PAPER), seeds=seeds, force_trim="11")
        assert result.settings == vncore.Settings(
            **PAPER, seeds=(("0", "0"), ("33", "33")), force_trim=("11",)
        )


def test_progress_can_cancel(club):
    def cancel(activity, share):
        raise vncore.Cancelled

    with pytest.raises(vncore.Cancelled):
        vncore.nominate(club, club, progress=cancel)


def test_doubts_about_a_file_become_warnings(tmp_path):
    (tmp_path / "g.csv").write_text("source,target,weight\na,b,1\nb,c,2\nc,d,heavy\n")
    with pytest.warns(UserWarning, match=r"g\.csv"):
        assert vncore.read_graph(tmp_path / "g.csv", skip_bad_rows=True).edge_count == 2


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        (np.ones((2, 3)), {}, "square"),
        (np.array([["a"]]), {}, "numeric"),
        (np.array([[0, np.nan], [1, 0]]), {}, "weight nan"),
        (sparse.csr_array([[0, np.inf], [1, 0]]), {"vertex_names": "xy"}, '"x", "y" has the weight inf'),
        (np.eye(2), {"vertex_names": ["x"]}, "one for each"),
        (np.eye(2), {"header": True}, "only to a file"),
        (nx.Graph([(1, "1")]), {}, 'named "1"'),
        (nx.Graph([(1, 2, {"weight": "3"})]), {}, "weight '3'"),
        ([(1, 2)], {}, "list is not a graph"),
        ("g.csv", {"header": "no"}, "True or False"),
        ("g.csv", {"delimiter": ","}, "separator"),
    ],
)
def test_a_bad_graph_is_refused(source, options, message):
    with pytest.raises(vncore.InputError, match=message):
        vncore.read_graph(source, **options)


def test_the_truth_may_be_a_mapping_or_a_file(club, tmp_path):
    result = vncore.nominate(club, club, refine=False, seeds=None, force_trim=12)
    (tmp_path / "truth.csv").write_text("10,10\n21,21\n")
    for truth in ({"10": "10", 21: 21}, tmp_path / "truth.csv"):
        scored = vncore.evaluate(result, truth, [12])
        assert (scored.pairs, scored.trim_recall) == ((("10", "10"), ("21", "21")), 1)


@pytest.mark.parametrize("changes", [{"dimension": 2}, {"settings": "model"}, {"seeds": ["01", "23"]}])
def test_a_bad_setting_is_named(club, changes):
    with pytest.raises(vncore.InputError, match=next(iter(changes))):
        vncore.nominate(club, club, **changes)
