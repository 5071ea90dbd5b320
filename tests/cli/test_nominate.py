import csv
import json
import subprocess
import sys
from dataclasses import fields, replace
from pathlib import Path

import pytest

import vncore
from vncore import pipeline
from vncore.session import load_session, save_session

PAPER = "nominate g1.csv g2.csv --trim diffuse --no-refine --d1 2 --d2 2 --k1 2 --k2 2"


def table(name):
    with Path(name).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))[1:]


def report():
    return json.loads(Path("report.json").read_text())


def test_a_query_lists_all_of_g2_and_all_lists_twenty(cli):
    rows = cli(f"{PAPER} --query a02 --query a01").rows
    assert list(rows[0]) == ["query", "rank", "candidate", "score", "confidence", "status"]
    assert [(row["query"], int(row["rank"])) for row in rows] == [
        (q, k) for q in ("a02", "a01") for k in range(1, 71)
    ]
    assert {row["confidence"] for row in rows} == {""}
    assert len(cli(f"{PAPER} --all").rows) == 60 * 20
    Path("wanted.txt").write_text("a01\na02\n")
    assert len(cli(f"{PAPER} --queries wanted.txt --top 3").rows) == 6
    assert len({row["candidate"] for row in cli(f"{PAPER} --queries wanted.txt --combine").rows}) == 70


def test_the_default_method_finds_the_counterparts_and_says_so(cli):
    outcome = cli("nominate g1.csv g2.csv --all --top 1 --truth truth.csv --report report.json")
    truth = dict(table("truth.csv"))
    right = sum(truth[row["query"]] == row["candidate"] for row in outcome.rows) / 60
    assert report()["evaluation"]["hits@1"] == right > 0.9
    assert report()["verdict"] == "strong"
    assert f"Verdict: strong. {report()['summary']}" in outcome.err


def test_the_report_tells_what_was_chosen_and_what_was_left_out(cli):
    with Path("truth.csv").open("a") as file:
        file.write("a99,b99\n")
    outcome = cli(f"{PAPER} --all --truth truth.csv --noise noise.csv --report report.json")
    found = report()
    assert found["verdict"] is None and "penalty" in found["automatic"] and "d1" not in found["automatic"]
    assert found["settings"]["penalty"] == found["stages"]["diffuse"]["penalty"] > 0
    assert found["graphs"]["g2"]["edges"] == len(table("g2.csv"))
    assert found["evaluation"]["absent"] == [["a99", "b99"]] and '"a99", "b99"' in outcome.err


def test_cleaned_graph_and_contamination_divide_g2(cli):
    rows = cli(f"{PAPER} --query a01 --force-trim b05 --cleaned clean.csv --contamination noise2.csv").rows
    trimmed = {row["candidate"] for row in rows if row["status"] == "trimmed"}
    assert "b05" in trimmed == {name for (name,) in table("noise2.csv")}
    assert set(vncore.read_graph("clean.csv").names) == {row["candidate"] for row in rows} - trimmed


def test_attributes_labels_and_evidence(cli):
    outcome = cli(
        f"{PAPER} --query a01 --attributes1 attributes1.csv --attributes2 attributes2.csv --label block "
        "--seeds truth.csv --report report.json --evidence " + " ".join(table("truth.csv")[0])
    )
    assert sorted([row["candidate"], row["block"], row["noise"]] for row in outcome.rows) == table(
        "attributes2.csv"
    )
    assert report()["precision_by_label"]["1"]["precision@10"] > 0.85
    agreeing = report()["evidence"][0]["agreeing"]
    assert len(agreeing) > 5 and all(pair in table("truth.csv") for pair in agreeing)
    assert f"Kept ties ({len(agreeing)})" in outcome.err


def test_match_on_leaves_the_graph_files_that_follow_it(cli):
    rest = "--attributes1 attributes1.csv --attributes2 attributes2.csv --no-refine --trim none --query a01"
    usual = cli(f"nominate g1.csv g2.csv --match-on block {rest}")
    assert "only in the refinement" in usual.err
    for start in ("--match-on block g1.csv g2.csv", "g1.csv --match-on block g2.csv"):
        assert cli(f"nominate {start} {rest}").rows == usual.rows


def test_import_options_reach_one_file_or_both(cli):
    expected = cli(f"{PAPER} --query a01").rows
    Path("g2.csv").write_text(Path("g2.csv").read_text().replace(",", "~"))
    assert cli(f"{PAPER} --query a01 --g2-separator '~' --header").rows == expected
    assert cli(f"{PAPER} --query a01 --separator '~' --g1-separator comma").rows == expected
    assert cli(f"{PAPER} --query a01 --separator '~'").code == 1


def test_every_import_option_has_a_flag(cli):
    shown = cli("inspect --help").out
    assert all(
        f"--{field.name.strip('_').replace('_', '-')}" in shown for field in fields(vncore.io.ImportOptions)
    )


def test_export_repeats_the_list_without_recomputing(cli, monkeypatch):
    cli(f"{PAPER} --all --out first.csv --save work.vnsession")
    Path("g1.csv").unlink()
    monkeypatch.setattr(pipeline, "run_pipeline", None)
    assert cli("export work.vnsession --all").out.encode() == Path("first.csv").read_bytes()


def test_export_warns_of_a_stale_result_and_refuses_none(cli):
    cli(f"{PAPER} --all --save work.vnsession")
    session = load_session("work.vnsession")
    save_session("work.vnsession", replace(session, settings=vncore.Settings()))
    assert "out of date" in cli("export work.vnsession --all --quiet").err
    save_session("work.vnsession", replace(session, result=None))
    assert "holds no result" in cli("export work.vnsession --all").err


def test_a_list_of_noise_may_be_empty_but_not_one_of_queries(cli):
    Path("nobody.csv").write_text("vertex\n")
    assert "trim precision 0.000" in cli(f"{PAPER} --all --truth truth.csv --noise nobody.csv").err
    assert "names no vertices" in cli(f"{PAPER} --queries nobody.csv").err


def test_export_takes_import_options_for_its_lists(cli):
    cli(f"{PAPER} --all --save work.vnsession")
    Path("asked.csv").write_text("a01\na02\n")
    rows = cli("export work.vnsession --queries asked.csv --queries-header --top 1").rows
    assert [row["query"] for row in rows] == ["a02"]


def test_block_numbers_address_the_blocks_that_were_reported(cli):
    cli(
        "nominate g1.csv g2.csv --all --no-refine --trim two-stage --d1 3 --d2 3 --k1 3 --save work.vnsession"
    )
    # As if refinement had preferred that start to the automatic one.
    session, automatic = load_session("work.vnsession"), vncore.Settings(refine=False)
    result = replace(session.result, settings=automatic)
    save_session("work.vnsession", replace(session, settings=automatic, result=result))
    cli("export work.vnsession --all --report report.json")
    shown = report()
    assert shown["blocks_need"] == {"trim": "two-stage", "d1": 3, "d2": 3, "k1": 3}
    assert cli("nominate work.vnsession --all --block-match 3,1,2 --report report.json").rows
    matching = report()["stages"]["matching"]
    assert (matching["b2"], matching["chosen"]) == (shown["stages"]["matching"]["b2"], [3, 1, 2])


def test_a_session_runs_again_with_a_decision_added(cli):
    first, second = (
        row["candidate"] for row in cli(f"{PAPER} --query a01 --top 2 --save work.vnsession").rows
    )
    rows = cli(f"nominate work.vnsession --query a01 --reject a01 {first} --save work.vnsession").rows
    assert rows[0]["candidate"] == second
    settings = vncore.open_session("work.vnsession").settings
    assert (settings.trim, settings.rejected) == ("diffuse", (("a01", first),))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("nominate g1.csv missing.csv --all", "missing.csv"),
        ("nominate g1.csv empty.csv --all", "empty.csv"),
        ("nominate g1.csv --all", "two graph files"),
        ("nominate g1.csv g2.csv --query a01 a02", "repeat --query"),
        (PAPER, "exactly one"),
        (f"{PAPER} --all --query a01", "exactly one"),
        (f"{PAPER} --query A01", 'Did you mean "a01"'),
        (f"{PAPER} --query '\x1b[2J'", "\\x1b[2J"),
        (f"{PAPER} --queries noise.csv", "noise.csv: G1 has no vertex"),
        (f"{PAPER} --all --evidence a01 a02", "G2 has no vertex"),
        (f"{PAPER} --all --top 0", "--top"),
        (f"{PAPER} --all --penalty -1", "penalty"),
        (f"{PAPER} --all --label party", "party"),
        (f"{PAPER} --all --truth attributes1.csv", "No row of the truth"),
        (f"{PAPER} --all --out nowhere/list.csv", "no folder"),
        (f"{PAPER} --all --report .", "is a folder"),
        (f"{PAPER} --all --cleaned g2.csv", "also an input"),
        (f"{PAPER} --all --out same --save ./same", "two outputs"),
        (f"{PAPER} --all --cleaned clean.graphml", ".graphml files are not written"),
        (f"{PAPER} --all --seeds noise.csv", '"separator" (--seeds-separator)'),
        ("export g1.csv --all", "g1.csv"),
    ],
)
def test_bad_input_is_refused_before_the_run(cli, monkeypatch, line, message):
    Path("empty.csv").touch()
    before = {path: path.read_bytes() for path in Path().iterdir()}
    monkeypatch.setattr(pipeline, "run_pipeline", None)
    outcome = cli(line)
    assert outcome.code in (1, 2) and message in outcome.err and outcome.out == ""
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


@pytest.mark.parametrize(
    ("problem", "code", "message"), [(KeyboardInterrupt, 130, "Stopped"), (MemoryError, 1, "memory")]
)
def test_an_interrupted_run_leaves_no_file(cli, monkeypatch, problem, code, message):
    def interrupted(*arguments, **options):
        raise problem

    monkeypatch.setattr(pipeline, "run_pipeline", interrupted)
    outcome = cli(f"{PAPER} --all --out list.csv")
    assert outcome.code == code and message in outcome.err and not Path("list.csv").exists()


def test_a_closed_pipe_is_quiet_and_the_report_is_still_written(cli):
    command = [sys.executable, "-m", "vncore.cli", *f"{PAPER} --all --top 70 -q --report report.json".split()]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        process.stdout.close()
        complaints = [line for line in process.stderr if not line.startswith("Warning")]
    assert (process.returncode, complaints, report()["format"]) == (141, [], 1)
