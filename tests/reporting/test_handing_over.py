import csv
import io
from dataclasses import replace

import networkx as nx
import numpy as np
import openpyxl
import pytest

import vncore
from vncore.graph import Graph
from vncore.notes import DecisionNote
from vncore.reporting.changes import overlay_caution
from vncore.reporting.details import write_list
from vncore.reporting.flags import flags_of


def written(write, *arguments, **options):
    text = io.StringIO()
    write(text, *arguments, **options)
    return list(csv.DictReader(io.StringIO(text.getvalue())))


def test_details_carry_decisions_flags_notes_and_the_verdict(made):
    result = made(seeds=[("a", "A")], confirmed=[("h", "Z")], rejected=[("b", "Y"), ("c", "Y")])
    notes = [DecisionNote("b", "Y", "=abroad, then"), DecisionNote("gone", "Y", "of another network")]
    listed = result.nominations(["b", "a", "h", "f"], top=1)
    rows = written(write_list, result, listed, details=True, notes=notes)
    assert list(rows[0])[6:] == ["decision", "flags", "verdict", "note"]
    assert [[row[key] for key in ("query", "rank", "candidate", "decision", "flags")] for row in rows] == [
        ["b", "1", "B", "", "altered (1 dropped, 2 added)"],
        ["b", "", "Y", "rejected", ""],
        ["a", "1", "A", "known", ""],
        ["h", "1", "Z", "confirmed", "confirmed guess (4% before)"],
        ["f", "1", rows[4]["candidate"], "", "copy (one of 2); look-alike (one of 2)"],
    ]
    assert (rows[1]["confidence"], rows[1]["note"]) == ("0", "'=abroad, then")
    assert {row["verdict"] for row in rows} == {"strong"}
    assert written(write_list, result, listed, notes=notes) == written(vncore.write_nominations, listed)


def test_the_flags_column_agrees_with_the_flags_of_each_pair(made):
    result = made(seeds=[("g", "Z")], confirmed=[("d", "D")])
    rows = written(write_list, result, result.nominations(), details=True, simulated=True)
    for row in rows:
        labels = [flag.label for flag in flags_of(result, row["query"], row["candidate"])]
        assert row["flags"] == "; ".join([*labels, "simulated"])
    flags = {(row["query"], row["candidate"]): row["flags"] for row in rows}
    assert flags["e", "Y"].startswith("rival reading (45%)") and flags["g", "Z"].startswith("doubted pair")
    assert flags["h", "Y"].startswith("name conflict") and flags["a", "G"].startswith("no counterpart")


def test_a_rejection_survives_in_a_combined_or_empty_list(made):
    result = made(rejected=[("h", "Z")])
    combined = result.nominations(["a", "h"], top=1, combine=True)
    for listed in (combined, combined[:0]):
        rows = written(write_list, result, listed, details=True, queries=["a", "h"])
        assert [(row["query"], row["decision"]) for row in rows[len(listed) :]] == [("h", "rejected")]


def test_a_workbook_states_the_verdict(made, tmp_path):
    result = made("none", {})
    write_list(tmp_path / "list.xlsx", result, result.nominations(["a"], top=2), warnings=["=Out of date."])
    table, verdict = openpyxl.load_workbook(tmp_path / "list.xlsx").worksheets
    assert (table.max_row, table.max_column) == (3, 6)
    said = dict(row for row in verdict.values)
    assert (said["Verdict"], said["Advice"]) == ("No reliable match", "Some advice.")
    assert "is a guess" in said["a"] and {cell.data_type for cell in verdict["B"] if cell.value} == {"s"}


def changes(result):
    rows = written(vncore.write_changes, result)
    return {(row["change"], row["g1_source"] + row["g1_target"], row.get("layer")): row for row in rows}


def test_only_ties_between_likely_matches_count_as_changed(made, unrefined):
    found = {(change, "".join(sorted(ends))): row for (change, ends, _), row in changes(made()).items()}
    assert found.keys() == {("dropped", "bc"), ("added", "bd")}
    added = found["added", "bd"]
    assert ({added["g2_source"], added["g2_target"]}, added["confidence"]) == ({"B", "D"}, "0.7")
    assert changes(unrefined) == {} and "Only 1 of" in overlay_caution(unrefined)
    assert overlay_caution(made()).startswith("More than one reading")


def test_directions_and_layers_are_compared_when_both_graphs_have_them(made):
    def rewired(graph, ties, directed):
        ends = (graph.positions(tie[end] for tie in ties) for end in (0, 1))
        names = sorted({tie[2:] for tie in ties})
        layers = [names.index(tie[2:]) for tie in ties]
        return Graph.from_edges(graph.names, *ends, directed=directed, layers=layers, layer_names=names)

    result = made()
    g1 = rewired(result.g1, ["abcall", "actext", "bccall"], True)
    for ties, directed, expected in (
        (["BAcall", "ACcall", "BCcall"], True, {"-ab call", "+ba call", "-ac text", "+ac call"}),
        (["BAmail", "ACmail", "BCmail"], True, {"-ab None", "+ba None"}),
        (["BAmail", "ACmail", "BCmail"], False, set()),
    ):
        found = changes(replace(result, g1=g1, g2=rewired(result.g2, ties, directed)))
        assert {f"{'+-'[change == 'dropped']}{ends} {layer}" for change, ends, layer in found} == expected


@pytest.mark.parametrize(("suffix", "read"), [(".graphml", nx.read_graphml), (".gexf", nx.read_gexf)])
def test_the_merged_network_holds_both_graphs(made, tmp_path, suffix, read):
    result, awkward = made(confirmed=[("a", "A")]), '<b>"é" & \n\x01'
    result = replace(result, g2=result.g2.with_attributes({"na<me": {"A": awkward}}))
    vncore.write_merged(tmp_path / f"both{suffix}", result)
    merged = read(tmp_path / f"both{suffix}")
    merged = nx.relabel_nodes(merged, dict(merged.nodes(data="label")))
    assert set(merged) == {*(f"{name} = {name.upper()}" for name in "abcdg"), *"efh", *"EFXYZ"}
    assert merged.nodes["a = A"]["g2 na<me"] == awkward.replace("\x01", "\\u0001")
    assert (merged.nodes["a = A"]["decision"], merged.nodes["b = B"]["kind"]) == ("confirmed", "altered")
    assert (merged.nodes["d = D"]["confidence"], merged.nodes["h"]["found_in"]) == (0.7, "G1")
    assert (merged["b = B"]["c = C"]["change"], merged["Y"]["Z"]["change"]) == ("dropped", "only in G2")
    for side, graph in (("g1", result.g1), ("g2", result.g2)):
        name = dict(merged.nodes(data=f"{side}_name"))
        ties = {
            frozenset((name[u], name[v])) for u, v, weight in merged.edges(data=f"{side}_weight") if weight
        }
        assert ties == {
            frozenset(np.array(graph.names)[list(ends)]) for ends in np.argwhere(graph.adjacency.toarray())
        }
    with pytest.raises(vncore.InputError, match="gexf"):
        vncore.write_merged(tmp_path / "both.csv", result)
