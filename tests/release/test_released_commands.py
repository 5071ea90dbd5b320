"""Every flag and report key in the release's docs/command-line.md."""

import json
import re
from pathlib import Path

import pytest

COLUMNS = ["query", "rank", "candidate", "score", "confidence", "status"]
PAPER = "--no-refine --trim model --d1 2 --d2 3 --k1 2 --k2 3"
SMALL = "--white-noise 3 --pi-plus 0.1 --pi-minus 0.1 --s-plus 0.3 --s-minus 0.3"
PRESETS = (
    *("model-vs-degree", "automatic", "robust-k-means", "two-stage", "seeds", "school", "brain"),
    *("brain-elbows", "polblogs", "blocks", "dot-product", "heavy-tailed", "attack", "pair"),
)


def report():
    return json.loads(Path("report.json").read_text())


def lines(name):
    return Path(name).read_text().splitlines()


def test_what_you_know_evaluation_and_output(command):
    for name, text in {"s": "a03,b30", "c": "g1,g2\na01,b46", "r": "a02,b22", "q": "a01\na02"}.items():
        Path(f"{name}.csv").write_text(text + "\n")
    outcome = command(
        "nominate g1.csv g2.csv --queries q.csv --seeds s.csv --seed-pair a04 b12 --confirmed c.csv "
        "--confirm a05 b18 --rejected r.csv --reject a02 b04 --force-keep b17 --force-trim b21 "
        "--attributes1 attributes1.csv --attributes2 attributes2.csv --attributes2-source vertex "
        "--truth truth.csv --noise noise.csv --label block --cleaned cleaned.csv --contamination trimmed.csv "
        "--evidence a02 b47 --save case.vnsession --report report.json --quiet"
    )
    rows, found = outcome.rows, report()
    assert list(rows[0]) == [*COLUMNS, "block", "noise"] and len(rows) == 48 + 46
    assert (rows[0]["candidate"], rows[0]["confidence"]) == ("b46", "1")
    assert (found["format"], found["verdict"]) == (1, "strong") and found["version"] and found["summary"]
    assert isinstance(found["advice"], str) and isinstance(found["warnings"], list)
    assert found["settings"]["seeds"] == [["a03", "b30"], ["a04", "b12"]]
    assert found["settings"]["confirmed"] == [["a01", "b46"], ["a05", "b18"]]
    assert {"d1", "d2", "k1"} <= set(found["automatic"]) and found["settings"]["d1"] >= 1
    assert found["stages"] and isinstance(found["blocks_need"], dict)
    assert all(seconds >= 0 for seconds in found["timings"].values())
    assert set(found["status"]) == {"kept", "trimmed", "readmitted"} and sum(found["status"].values()) == 48
    assert (found["evaluation"]["pairs"], found["evaluation"]["given"], found["evaluation"]["absent"]) == (
        36,
        4,
        [],
    )
    for figure in ("hits@1", "hits@5", "hits@20", "mean reciprocal rank", "trim precision", "trim recall"):
        assert 0.5 < found["evaluation"][figure] <= 1 and figure in outcome.err
    assert set(found["precision_by_label"]["1"]) == {"precision@1", "precision@10", "chance"}
    (evidence,) = found["evidence"]
    assert (evidence["query"], evidence["candidate"]) == ("a02", "b47")
    assert evidence["agreeing"] and {"only_query", "only_candidate"} <= set(evidence)
    assert " = ".join(evidence["agreeing"][0]) in outcome.err
    header, *trimmed = lines("trimmed.csv")
    assert header == "vertex" and len(trimmed) == found["status"]["trimmed"]
    assert "b21" in trimmed and "b17" not in trimmed
    assert lines("cleaned.csv")[0] == "source,target" and "b21" not in Path("cleaned.csv").read_text()
    inspected = json.loads(command("inspect g1.csv --json").out)
    assert found["graphs"]["g1"] == inspected | {"attributes": ["block"]}
    assert (inspected["vertices"], inspected["isolated"], inspected["edges"]) == (40, 0, 279)
    assert command("export case.vnsession --queries q.csv --with-attributes").rows == rows


def test_the_lengths_and_columns_of_lists(command):
    assert len(command("export window.vnsession --all").rows) == 40 * 20
    combined = command("export window.vnsession --query a01 --query a05 --combine --top 4").rows
    assert [row["rank"] for row in combined] == list("1234") and list(combined[0]) == COLUMNS
    assert command("export window.vnsession --query a01 --out list.tsv").out == ""
    assert lines("list.tsv")[0].split("\t") == COLUMNS


def test_method_options_reach_the_settings(command):
    rows = command(
        f"nominate window.vnsession --reset-settings --query a01 {PAPER} --elbow 1 --penalty 0.5 --sphere "
        "--alignment indefinite --no-weights --block-match 3,1 --keep-blocks 2 --random-seed 4 "
        "--report report.json"
    ).rows
    wanted = {
        **{"trim": "model", "refine": False, "d1": 2, "d2": 3, "k1": 2, "k2": 3, "elbow": 1, "sphere": True},
        **{"alignment": "indefinite", "use_weights": False, "block_match": [3, 1], "keep_blocks": [2]},
        **{"random_seed": 4, "seeds": [], "confirmed": []},
    }
    assert {name: report()["settings"][name] for name in wanted} == wanted
    assert [report()[key] for key in ("verdict", "summary", "advice")] == [None] * 3
    assert {row["confidence"] for row in rows} == {""}


def test_import_options(command):
    Path("odd.txt").write_bytes("title\n#note\n2,5;é;b\nbad;b;c\n1;b;c\n".encode("cp1252"))
    options = (
        "--format edges --encoding cp1252 --separator ';' --decimal , --no-header --skip-rows 1 --comments "
        "--source 2 --target 3 --weight 1 --skip-bad-rows"
    )
    found = json.loads(command(f"inspect odd.txt --json {options}").out)
    assert (found["vertices"], found["edges"], found["weighted"], found["refused"]) == (3, 2, True, 1)
    Path("g.gml").write_text(
        'graph [ node [ id 1 label "x" ] node [ id 2 label "y" ] edge [ source 1 target 2 ] ]'
    )
    assert json.loads(command("inspect g.gml --json --names id").out)["options"]["names"] == "id"
    command("export window.vnsession --all --top 1 --out list.xlsx")
    Path("semi.csv").write_text("".join(f"{line}\n" for line in lines("g1.csv")[1:]).replace(",", ";"))
    command(
        f"nominate semi.csv g2.csv --all {PAPER} --weight none --no-comments --g1-separator ';' "
        "--no-g1-header --g2-header --seeds list.xlsx --seeds-sheet Table --seeds-source query "
        "--seeds-target candidate --report report.json"
    )
    assert (report()["graphs"]["g1"]["edges"], len(report()["settings"]["seeds"])) == (279, 40)
    sheet = command("inspect list.xlsx --sheet Table --header --source query --target candidate --json")
    assert json.loads(sheet.out)["edges"] == 40


def test_exit_codes(command):
    assert "a99" in command("nominate g1.csv g2.csv --query a99", code=1).err
    assert "input" in command("nominate g1.csv g2.csv --all --out g1.csv", code=1).err
    assert "--query" in command("nominate g1.csv g2.csv", code=2).err
    assert "no result" in command("export never-run.vnsession --all", code=1).err


@pytest.mark.parametrize(
    ("model", "vertices"),
    [
        (f"blocks --block-matrix '0.7,0.2;0.2,0.3' --sizes 9,9 --rho 0.8 --sparsity 0.9 {SMALL}", 18),
        ("blocks --vertices 20 --block-probabilities 0.5,0.5 --block-noise 4", 20),
        (f"dot-product --vertices 20 --dimension 2 --negative 0 --rho 0.9 --sparsity 1 {SMALL}", 20),
        ("dot-product --positions positions.csv", 6),
        (f"attack g1.csv --edges-kept 0.9 --dimension 2 --attributes attributes1.csv {SMALL}", 40),
        ("resample g1.csv --white-noise 3 --dimension 2 --attributes attributes1.csv", 40),
        ("heavy-tailed --vertices 30 --mean-degree 8 --exponent 2.5 --edges-kept 0.9 --extra 0.1", 30),
        ("heavy-tailed --vertices 30 --unrelated", 0),
        ("example les-miserables", 77),
    ],
)
def test_simulate(command, model, vertices):
    Path("positions.csv").write_text("0.8,0.3\n0.3,0.8\n" * 3)
    command(f"simulate {model} --random-seed 1 --out made")
    assert {"g1.csv", "g2.csv", "truth.csv", "noise.csv"} <= {path.name for path in Path("made").iterdir()}
    assert len(lines("made/truth.csv")) == 1 + vertices
    assert not vertices or "noise" in lines("made/attributes2.csv")[0]


def test_study(command):
    command(
        "study attack --file graph=g1.csv --vary s_plus=0.1,0.3 --method model:d1=2,d2=2,k1=2,k2=2,seeds=5 "
        "--add-method none:d1=2,d2=2,k1=1,refine=no --runs 2 --depth 3 --random-seed 1 --workers 1 "
        "--out summary.csv --each-run runs.csv --curves curves.csv --figure figure.svg"
    )
    assert all(len(lines(f"{name}.csv")) > 4 for name in ("summary", "runs", "curves"))
    assert "<svg" in Path("figure.svg").read_text()


def test_what_is_too_slow_to_run_here_is_still_offered(command):
    words = set(re.findall(r"[\w-]+", command("study --help").out))
    assert {*PRESETS, "--data", "--illustrate", "--scheduler"} <= words
    words = set(re.findall(r"[\w-]+", re.sub(r"-\n\s+", "-", command("simulate example --help").out)))
    assert {"block-noise", "heavy-block-noise", "two-stage"} <= words
