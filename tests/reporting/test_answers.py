from dataclasses import replace

import numpy as np
import pytest

import vncore
from vncore.refinement.results import DoubtedPair
from vncore.reporting.answers import tally
from vncore.reporting.findings import findings_in_words
from vncore.reporting.flags import flags_of
from vncore.reporting.kinds import trim_reason
from vncore.reporting.remarks import input_remarks, unused_remarks
from vncore.settings import Settings


def answer(result, query):
    return vncore.answers(result, query)[0]


def test_each_vertex_gets_its_own_answer_whatever_the_verdict_says(made):
    found = {each.query: each for each in vncore.answers(made())}
    assert {name: (each.kind, "".join(each.candidates)) for name, each in found.items()} == {
        **{name: ("found", name.upper()) for name in "abcg"},
        **{"d": ("few", "D"), "e": ("few", "EY"), "f": ("few", "FX"), "h": ("absent", "")},
    }
    assert [name for name, each in found.items() if each.hiding] == ["b"]
    assert "(1 dropped, 2 added): it may have tried to hide" in found["b"].text
    assert found["e"].confidence == pytest.approx(0.85) and "E (45%) or Y (40%)" in found["e"].text
    assert "2 readings" in found["e"].text and "copies" in found["f"].text
    assert (
        "only 70%" in found["d"].text and "Z, has 4%" in found["h"].text and "someone else" in found["h"].text
    )
    assert tally(made(), ["a"]) == "Of 1 vertex of interest: 1 found."
    assert (
        tally(made()) == "Of 8 vertices in G1: 4 found, 3 narrowed to a few and 1 with no likely counterpart."
    )


def test_a_run_that_cannot_tell_never_says_that_a_vertex_is_absent(made, unrefined):
    weak = {name: {name.upper(): 0.2} for name in "abcdeg"}
    for result in (
        made("none", weak, seeds=[("a", "A")]),
        made("partial", weak, seeds=[("a", "A")]),
        unrefined,
    ):
        assert [each.kind for each in vncore.answers(result, ["a", "b", "h"])] == [
            "found",
            "unknown",
            "unknown",
        ]
    assert "among the first 3" in answer(made("partial", weak), "b").text


def test_many_look_alikes_are_not_taken_for_no_counterpart(made):
    result = made(chances={"h": dict.fromkeys("ABCDE", 0.095)})
    alike = replace(result, refinement=replace(result.refinement, lookalikes=np.zeros(10, int)))
    assert (answer(result, "h").kind, answer(alike, "h").kind) == ("absent", "unknown")
    assert "any of 10 vertices" in answer(alike, "h").text


def test_what_the_analyst_said_is_not_passed_off_as_a_finding(made):
    result = made(confirmed=[("h", "Z"), ("a", "A")])
    assert (
        answer(result, "h").headline == "Confirmed by you" and "confidence of 4%" in answer(result, "h").text
    )
    assert flags_of(result, "a", "A") == ()
    assert answer(made(rejected=[("c", "C")]), "c").text.startswith("Apart from C, which you rejected")
    doubted = answer(made(seeds=[("g", "Z")]), "g")
    assert doubted.kind == "unknown" and "contradicts" in doubted.text and "G fits g" in doubted.text


def test_a_doubted_pair_does_not_accuse_its_vertex_of_hiding(made):
    result = made(seeds=[("g", "B")])
    findings = replace(result.findings, doubted=(DoubtedPair("g", "B", "G"),))
    result = replace(result, refinement=replace(result.refinement, findings=findings))
    assert [flag.kind for flag in flags_of(result, "g", "B")] == ["doubted pair"]


def test_the_reason_for_a_suspicion_is_true(made):
    def reason(result, name):
        return trim_reason(result, result.g2.index[name])

    assert reason(made(), "A") == ""
    assert reason(made(), "Z") == "First nominee for h, but with a confidence of only 4%"
    assert reason(made(rejected=[("c", "C")]), "C").startswith("You rejected it for c.")
    assert reason(made(rejected=[("e", "Y")]), "Y").endswith("as the counterpart of d: 2%")
    assert reason(made(chances={}), "Z") == "Not a likely counterpart of any vertex of G1"
    assert reason(made(force_trim=["A"]), "A") == "Forced out by you"


def test_the_report_holds_the_findings(made):
    report = vncore.report(made(seeds=[("g", "Z")], rejected=[("d", "Y")]), ["b"])
    assert report["expected_hits"] == {"1": 0.6, "5": 0.8, "20": 0.9}
    assert (report["doubted_pairs"], report["check_next"]) == ([["g", "Z"]], [["e", "E"]])
    assert report["altered"] == [
        {"candidate": "B", "query": "b", "confidence": 0.95, "dropped": 1, "added": 2}
    ]
    # E, Y, F and X each have under half a chance of being anybody's counterpart.
    assert report["kinds"] == {"as expected": 3, "altered": 1, "no counterpart": 1, "undetermined": 5}
    assert [each["pairs"] for each in report["readings"]] == [[["e", "E"]], [["e", "Y"]]]
    assert [(each["query"], each["hiding"]) for each in report["answers"]] == [("b", True)]
    assert [(each["candidate"], each["decision"]) for each in report["decisions"]] == [("Y", "rejected")]
    words = " ".join(findings_in_words(made()))
    assert "55% (if e = E) and 45% (if e = Y)" in words and "ties 80% and names 20%" in words


def test_without_findings_the_report_has_the_same_keys_and_claims_nothing(made, unrefined):
    report = vncore.report(unrefined)
    assert report.keys() == vncore.report(made()).keys()
    assert (report["expected_hits"], report["doubted_pairs"], report["check_next"]) == (None, [], [])
    assert report["kinds"]["undetermined"] == vncore.report(made("none"))["kinds"]["undetermined"] == 10


def test_a_wrong_file_gets_a_remark(graph):
    network, other = graph("ab ac ad bc"), graph("AB AC AD BC")
    assert input_remarks(network, other) == input_remarks(None, other) == []
    assert "same network" in input_remarks(network, graph("bc ad ac ab"))[0]
    assert input_remarks(graph("aA bB cC"), None)[0].startswith("G1 looks like a list of pairs")
    assert input_remarks(network, graph("12 23 31 45"))[0].startswith("G2 looks like a list of pairs")


def test_what_is_present_but_unused_is_named(graph):
    g1 = graph("ab bc", directed=True).with_attributes({"age": {}, "town": {}})
    g2 = graph("AB BC").with_attributes({"age": {}, "city": {}, "noise (answer key)": {}})
    first, second, directions = unused_remarks(g1, g2, Settings(match_on=["town=city:text"]))
    assert first.endswith("“age”.") and second.endswith("“age”.") and "Only G1 has directions" in directions
    assert "town" in unused_remarks(g1, g2, Settings())[0]
