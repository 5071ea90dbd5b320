import json
import shlex
from pathlib import Path

from vncore.io import ImportOptions
from vncore.reporting.recipes import Recipe, as_command


def write_log():
    """Each edge of G1 once in January, and twice in March."""
    rows = Path("g1.csv").read_text().splitlines()[1:]
    days = ("2024-01-10", "2024-03-10", "2024-03-11")
    Path("log.csv").write_text("caller,callee,date\n" + "".join(f"{r},{d}\n" for r in rows for d in days))
    return len(rows)


def test_one_log_serves_as_both_graphs_and_what_is_unused_is_named(cli):
    count = write_log()
    run = cli(
        "nominate log.csv log.csv --time date --g1-until 2024-02-01 --g2-from 2024-02-01 --query a01 "
        "--no-refine"
    )
    assert run.rows
    assert f"{count:,} used, {2 * count:,} outside the period" in run.err
    assert run.err.count("Not used: the direction of edges (--directed)") == 2
    assert run.err.count("(--repeats count)") == 1
    assert "the times in" not in run.err


def test_inspect_lists_what_a_file_offers(cli):
    write_log()
    assert "(--time date with --from or --until)" in cli("inspect log.csv").out
    offers = json.loads(cli("inspect log.csv --directed --json").out)["offers"]
    assert {offer["option"]: offer["used"] for offer in offers} == {
        "directed": True,
        "time": False,
        "repeats": False,
    }


def test_a_recipe_repeats_the_options(cli):
    count = write_log()
    later = ImportOptions(from_="2024-02-01", repeats="count", directed=True, two_mode=False)
    words = shlex.split(as_command(Recipe(g1="log.csv", g2="log.csv", options2=later, queries=("a01",))))
    run = cli(shlex.join([*words[words.index("nominate") :], "--no-refine"]))
    assert run.rows and f"{count:,} merged as repeats, {count:,} outside the period" in run.err


def test_import_options_given_with_a_session_are_named_as_unused(cli):
    cli("nominate g1.csv g2.csv --query a01 --no-refine --d1 2 --d2 2 --k1 2 --k2 2 --save work.vnsession")
    again = "nominate work.vnsession --query a01 --quiet"
    assert "import options were not used" in cli(f"{again} --g2-directed").err
    assert "import options" not in cli(again).err
