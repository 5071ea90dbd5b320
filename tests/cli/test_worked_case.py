import json
import re
import runpy
from pathlib import Path

DOCS = Path(__file__).resolve().parents[2] / "docs"


def test_the_worked_case_runs_and_says_what_happens(run_vncore, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = (DOCS / "worked-case.md").read_text("utf-8").replace("\\\n", "")
    runpy.run_path(str(DOCS / "make_call_log.py"))["main"](Path("case"))
    outcomes = [run_vncore(line) for line in re.findall(r"^vncore (.*)", page, re.MULTILINE)]
    assert [outcome.code for outcome in outcomes] == [0] * 6, [outcome.err for outcome in outcomes]

    truth = dict(line.split(",") for line in Path("case/truth.csv").read_text().split())
    assert "A003" not in truth and f"--confirm A002 {truth['A002']}" in page
    for said in (f"Found: A001 is {truth['A001']}", f"Found: A002 is {truth['A002']}", "tried to hide"):
        assert said in outcomes[1].err and said in page
    report = json.loads(Path("case/report.json").read_text())
    assert [answer["kind"] for answer in report["answers"]] == ["found", "found", "absent"]
    assert report["decisions"][0]["note"] == "Same handset in both months"
