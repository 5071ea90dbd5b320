import json
from pathlib import Path

import networkx as nx

from vncore.session import load_session


def test_a_case_is_handed_over_with_the_analysts_work(cli):
    truth = dict(line.split(",") for line in Path("truth.csv").read_text().split())
    outcome = cli(
        f"nominate g1.csv g2.csv --query a01 --query a02 --top 1 --reject a02 {truth['a03']} --details "
        f"--note a02 {truth['a03']} '-was abroad' --attributes1 attributes1.csv --save case.vnsession "
        "--merged both.graphml --changes changes.csv --report report.json"
    )
    assert [(row["query"], row["decision"], row["note"]) for row in outcome.rows] == [
        ("a01", "", ""),
        ("a02", "", ""),
        ("a02", "rejected", "'-was abroad"),
    ]
    assert outcome.err.index(f"Found: a01 is {truth['a01']}") < outcome.err.index("Verdict")
    assert "not used as evidence: “block”" in outcome.err
    (decision,) = json.loads(Path("report.json").read_text())["decisions"]
    assert decision["time"] == load_session("case.vnsession").notes[0].time != ""
    assert cli("export case.vnsession --query a01 --query a02 --top 1 --details").rows == outcome.rows
    changed = [change for *_, change in nx.read_graphml("both.graphml").edges(data="change")]
    assert changed.count("dropped") == Path("changes.csv").read_text().count("\ndropped,") > 0
    cli("nominate case.vnsession --all --reset-settings --no-refine --d1 2 --d2 2 --save case.vnsession")
    assert load_session("case.vnsession").notes == ()


def test_mistakes_in_the_choice_of_files_are_pointed_out(cli):
    quick = "--all --no-refine --trim none --d1 1 --d2 1 --k1 1 --k2 1 --quiet"
    assert "same network" in cli(f"nominate g1.csv g1.csv {quick}").err
    assert "G2 looks like a list of pairs" in cli(f"nominate g1.csv truth.csv {quick}").err
    assert "nothing is decided" in cli(f"nominate g1.csv g2.csv {quick} --note a01 b01 why").err
    refused = cli(f"nominate g1.csv g2.csv {quick} --merged both.csv")
    assert refused.code == 2 and ".graphml or .gexf" in refused.err
