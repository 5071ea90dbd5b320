"""`vncore export`: rank lists from a saved session."""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from pathlib import Path

from vncore.cli import outputs
from vncore.cli.arguments import check_outputs, parse_with_names
from vncore.cli.reading import Reader, add_import_options
from vncore.cli.terminal import Terminal
from vncore.errors import InputError, UnreadableResult


def run(parser: argparse.ArgumentParser, words: Sequence[str]) -> None:
    parser.usage = "%(prog)s SESSION (--query NAME ... | --queries FILE | --all) [options]"
    parser.add_argument("session", type=Path, metavar="SESSION", help="a .vnsession file that holds a result")
    outputs.add_question(parser)
    outputs.add_outputs(parser)
    add_import_options(parser, outputs.QUESTION_FILES, graphs=False)
    arguments = parse_with_names(parser, words)
    outputs.require_one_question(parser, arguments)
    check_outputs(
        (getattr(arguments, file) for file in outputs.OUTPUT_FILES),
        (getattr(arguments, file) for file in ("session", *outputs.QUESTION_FILES)),
    )

    from vncore.session import load_session

    terminal = Terminal(arguments.quiet)
    rerun = 'Run it in the window, or with "vncore nominate SESSION".'
    try:
        session = load_session(arguments.session)
    except UnreadableResult as damage:
        raise InputError(f"{damage} {rerun}") from None
    if (result := session.result) is None or session.g1 is None or session.g2 is None:
        raise InputError(f"{arguments.session} holds no result. {rerun}")
    if session.stale:
        terminal.warn([f"These lists are out of date: the inputs changed after the last run. {rerun}"])
    question = outputs.read_question(
        arguments, Reader(arguments, terminal), result.g1, result.g2, session.truth
    )
    outputs.answer(arguments, question, result, session, terminal)
