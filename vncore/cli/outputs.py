"""What `nominate` and `export` share: the question put to a result, and every way to write the answer."""

from __future__ import annotations

import argparse
import json
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from vncore import io
from vncore.cli.arguments import add_quiet, positive, table_path, vertex_name
from vncore.cli.reading import Reader
from vncore.cli.terminal import Terminal, say
from vncore.errors import InputError
from vncore.reporting.recipes import TOP_FOR_ALL
from vncore.runtime.progress import Progress

if TYPE_CHECKING:
    from vncore.graph import Graph
    from vncore.result import Result
    from vncore.session import Session
    from vncore.settings import Pair

QUESTION_FILES = ("queries", "truth", "noise")
OUTPUT_FILES = ("out", "report", "cleaned", "contamination", "merged", "changes")
_LABEL_DEPTHS = (1, 10, 50)


def add_question(parser: argparse.ArgumentParser) -> None:
    asking = parser.add_argument_group("vertices of interest", "Give one of the first three.").add_argument
    asking(
        "--query", action="append", type=vertex_name, metavar="NAME", help="a vertex of G1; repeat for more"
    )
    asking("--queries", type=Path, metavar="FILE", help="a list of vertices of G1")
    asking("--all", action="store_true", help="every vertex of G1")
    asking("--combine", action="store_true", help="one list for the whole set")
    asking(
        "--top", type=positive, metavar="K", help=f"nominees per list (all of G2; {TOP_FOR_ALL} with --all)"
    )


def add_outputs(parser: argparse.ArgumentParser) -> argparse._ArgumentGroup:
    scoring = parser.add_argument_group("evaluation", "It never affects the ranking.").add_argument
    scoring(
        "--truth", type=Path, metavar="PAIRS.csv", help="true counterparts, to score the lists and the trim"
    )
    scoring(
        "--noise",
        type=Path,
        metavar="FILE",
        help="G2's true contamination (default: those without a true pair)",
    )
    scoring("--label", metavar="COLUMN", help="an attribute of both graphs, for precision by label")
    group = parser.add_argument_group("output")
    writing = group.add_argument
    writing(
        "--out",
        type=_file_or_dash,
        metavar="FILE",
        help="the rank list: .csv, .tsv or .xlsx (standard output)",
    )
    writing("--details", action="store_true", help="add decisions, flags, the verdict and notes to the list")
    writing("--with-attributes", action="store_true", help="add G2's attributes to the rank list")
    writing(
        "--report", type=Path, metavar="FILE.json", help="settings, each stage's choices, warnings, verdict"
    )
    writing("--cleaned", type=table_path, metavar="FILE", help="G2 without the suspected contamination")
    writing("--contamination", type=table_path, metavar="FILE", help="the suspected contamination")
    writing("--merged", type=_network_path, metavar="FILE", help="both networks as one: .graphml or .gexf")
    writing("--changes", type=table_path, metavar="FILE", help="the ties that were dropped or added")
    writing(
        "--evidence",
        action="append",
        nargs=2,
        type=vertex_name,
        default=[],
        metavar=("NAME1", "NAME2"),
        help="show this pair's kept, dropped and added ties",
    )
    add_quiet(parser)
    return group


def _file_or_dash(text: str) -> Path | None:
    return None if text == "-" else table_path(text)


def _network_path(text: str) -> Path:
    from vncore.io.writing.networks import check_network_name

    try:
        check_network_name(text)
    except InputError as refusal:
        raise argparse.ArgumentTypeError(str(refusal)) from None
    return Path(text)


def require_one_question(parser: argparse.ArgumentParser, arguments: argparse.Namespace) -> None:
    if sum(map(bool, (arguments.query, arguments.queries, arguments.all))) != 1:
        parser.error("give exactly one of --query NAME, --queries FILE and --all")


@dataclass(frozen=True)
class Question:
    queries: tuple[str, ...] | None  # None for all of G1
    truth: tuple[Pair, ...]
    noise: tuple[str, ...] | None


def read_question(
    arguments: argparse.Namespace, reader: Reader, g1: Graph, g2: Graph, saved_truth: Sequence[Pair]
) -> Question:
    """The question, with every name in it checked."""
    from vncore.reporting.evaluation import split_truth
    from vncore.reporting.labels import shared_labels

    queries = reader.vertices("queries", g1, "G1") if arguments.queries else arguments.query
    g1.positions([*(queries or ()), *(name for name, _ in arguments.evidence)], "G1")
    g2.positions((name for _, name in arguments.evidence), "G2")
    truth = reader.pairs("truth", g1, g2) if arguments.truth else tuple(saved_truth)
    split_truth(g1, g2, truth)
    if arguments.noise and not truth:
        raise InputError("--noise is scored together with the true pairs. Give --truth as well.")
    if arguments.label is not None:
        shared_labels(g1, g2, arguments.label)
    noise = reader.vertices("noise", g2, "G2", may_be_empty=True) if arguments.noise else None
    return Question(None if arguments.all else tuple(queries), truth, noise)


def answer(
    arguments: argparse.Namespace, question: Question, result: Result, session: Session, terminal: Terminal
) -> None:
    """Write everything asked for. The rank list comes last, so that a closed pipe loses nothing else."""
    from vncore.cli.telling import evidence_text, tell_result
    from vncore.reporting.details import write_list
    from vncore.reporting.evaluation import evaluate
    from vncore.reporting.findings import describe_evidence
    from vncore.reporting.report import build_report

    queries, notes, simulated = question.queries, session.notes, session.simulated
    top = arguments.top or (TOP_FOR_ALL if arguments.all else None)
    listed = result.nominations(queries, top=top, combine=arguments.combine, progress=terminal.progress)
    evaluation = None
    if question.truth:
        evaluation = evaluate(
            result, question.truth, question.noise, may_estimate=True, progress=terminal.progress
        )
    precision = _precision(result, arguments.label, terminal)
    evidence = [result.evidence(*pair) for pair in arguments.evidence]
    if arguments.report:
        inputs = [each for each in (session.g1, session.g2) if each]
        report = build_report(
            result, evaluation, inputs, terminal.warnings, queries=queries, notes=notes, simulated=simulated
        )
        report |= {"precision_by_label": precision, "evidence": list(map(describe_evidence, evidence))}
        with io.atomic_write(arguments.report) as file:
            file.write(json.dumps(report, indent=2).encode() + b"\n")
    tell_result(result, queries, simulated, terminal)
    _write_networks(arguments, result, terminal)
    for line in evaluation.describe() if evaluation else ():
        say(line)
    for label, figures in precision.items():
        say(f'Label "{label}": ' + ", ".join(f"{name} {value:.3f}" for name, value in figures.items()) + ".")
    for each in evidence:
        say(evidence_text(result, each))
    terminal.clear()
    write_list(
        arguments.out or sys.stdout,
        result,
        listed,
        details=arguments.details,
        notes=notes,
        simulated=simulated,
        attributes=result.g2.attributes if arguments.with_attributes else None,
        queries=queries or result.g1.names,
        warnings=terminal.warnings,
    )


def _write_networks(arguments: argparse.Namespace, result: Result, terminal: Terminal) -> None:
    from vncore.reporting.changes import overlay_caution, write_changes
    from vncore.reporting.merged import write_merged

    if arguments.cleaned:
        io.write_graph(arguments.cleaned, result.cleaned_g2())
    if arguments.contamination:
        io.write_table(arguments.contamination, ["vertex"], ([name] for name in result.contamination))
    for path, write in ((arguments.merged, write_merged), (arguments.changes, write_changes)):
        if path:
            write(path, result, Progress(terminal.progress, f"Writing {path.name}"))
    if (arguments.merged or arguments.changes) and (caution := overlay_caution(result)):
        terminal.warn([caution])


def _precision(result: Result, column: str | None, terminal: Terminal) -> dict[str, dict[str, float]]:
    from vncore.reporting.labels import precision_by_label

    labels = (
        {} if column is None else precision_by_label(result, column, max(_LABEL_DEPTHS), terminal.progress)
    )
    return {
        label: {f"precision@{k}": float(found.curve[k - 1]) for k in _LABEL_DEPTHS if k <= len(found.curve)}
        | {"chance": found.chance}
        for label, found in labels.items()
    }
