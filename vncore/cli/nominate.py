"""`vncore nominate`: two graphs in, a rank list out."""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from dataclasses import fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, get_args

from vncore.cli import outputs
from vncore.cli.arguments import add_ignore_memory, check_outputs, parse_with_names, positive, vertex_name
from vncore.cli.reading import GRAPHS, Reader, add_import_options
from vncore.cli.terminal import Terminal
from vncore.errors import InputError, UnreadableResult
from vncore.io import ImportOptions
from vncore.notes import DecisionNote
from vncore.reporting.recipes import PAIR_FLAGS
from vncore.settings import TRIMS, AlignmentKind, Settings

if TYPE_CHECKING:
    from vncore.graph import Graph
    from vncore.session import Session, SessionGraph

_FILES = (*GRAPHS, *PAIR_FLAGS, "attributes1", "attributes2", *outputs.QUESTION_FILES)
_FORCED = ("force_keep", "force_trim")
_ALREADY_READ = (
    "A session holds its graphs as they were read, so the import options were not used. To read the graphs "
    "again, give their files in place of the session."
)


def run(parser: argparse.ArgumentParser, words: Sequence[str]) -> None:
    arguments = _parse(parser, words)
    terminal = Terminal(arguments.quiet)
    reader = Reader(arguments, terminal)
    inputs = [getattr(arguments, file) for file in _FILES]
    written = [getattr(arguments, file) for file in outputs.OUTPUT_FILES]
    check_outputs(written, [*inputs, arguments.session])
    check_outputs([*written, arguments.save], inputs)  # A session may be saved over itself.

    from vncore.pipeline import run_pipeline
    from vncore.reporting.remarks import input_remarks
    from vncore.session import save_session

    session, graphs = _load(arguments, reader, terminal)
    g1, g2 = (each.graph for each in graphs)
    terminal.warn(input_remarks(g1, g2))
    settings = _settings(arguments, _starting_settings(arguments, session), reader, g1, g2)
    question = outputs.read_question(arguments, reader, g1, g2, session.truth)
    notes = _notes(arguments, session, settings)
    result = run_pipeline(
        g1, g2, settings, terminal.progress, previous=session.result, memory_limit=arguments.memory_limit
    )
    session = replace(session, g1=graphs[0], g2=graphs[1], settings=settings, notes=notes, result=result)
    if arguments.save:
        save_session(arguments.save, replace(session, queries=question.queries or (), truth=question.truth))
    outputs.answer(arguments, question, result, session, terminal)


def _parse(parser: argparse.ArgumentParser, words: Sequence[str]) -> argparse.Namespace:
    parser.usage = "%(prog)s (G1 G2 | SESSION) (--query NAME ... | --queries FILE | --all) [options]"
    parser.add_argument(
        "files",
        nargs="*",
        type=Path,
        metavar="G1 G2",
        help="the trusted graph and the contaminated one, or one session to run again",
    )
    outputs.add_question(parser)
    _add_method(parser)
    _add_knowledge(parser)
    output = outputs.add_outputs(parser)
    output.add_argument(
        "--save", type=Path, metavar="FILE.vnsession", help="a session, for export or the window"
    )
    add_ignore_memory(parser)
    add_import_options(parser, _FILES)
    arguments = parse_with_names(parser, words)
    files = arguments.files = _with_swallowed_files(arguments, words)
    is_session = len(files) == 1 and files[0].suffix.lower() == ".vnsession"
    if len(files) > 2:
        parser.error(f'"{files[2]}" is a third file; to ask about several vertices, repeat --query')
    if len(files) < 2 and not is_session:
        parser.error("give two graph files, or one .vnsession file")
    outputs.require_one_question(parser, arguments)
    arguments.session, arguments.g1, arguments.g2 = (files[0], None, None) if is_session else (None, *files)
    arguments.with_attributes |= arguments.attributes2 is not None
    return arguments


def _with_swallowed_files(arguments: argparse.Namespace, words: Sequence[str]) -> list[Path]:
    """--match-on takes any number of words, and so also the graph files if they come straight after it."""
    files, titles = list(arguments.files), arguments.match_on or []
    for word in titles[:0:-1]:
        whole = len(files) >= 2 or any(file.suffix.lower() == ".vnsession" for file in files)
        if not whole and Path(word).exists():
            titles.remove(word)
            files.append(Path(word))
    if len(files) == len(arguments.files):
        return files
    return sorted(files, key=[Path(word) for word in words].index)


def _add_method(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("method", "Numbers are chosen automatically unless given.").add_argument
    switch = argparse.BooleanOptionalAction
    add("--trim", choices=TRIMS, help="the defence against contamination (auto)")
    add(
        "--refine",
        action=switch,
        help="let the edges refine the ranking (on); off gives the paper's procedure",
    )
    for side in "12":
        add(f"--d{side}", type=positive, metavar="N", help=f"embedding dimension of G{side}")
    for side in "12":
        add(f"--k{side}", type=positive, metavar="N", help=f"number of blocks in G{side}")
    add("--elbow", type=positive, metavar="N", help="which elbow of the scree plot gives a dimension (2)")
    add(
        "--penalty",
        type=float,
        metavar="LAMBDA",
        help="robust K-means trims vertices this far from every centre",
    )
    add("--sphere", action=switch, help="project onto the unit sphere for robust K-means (off)")
    add("--alignment", choices=get_args(AlignmentKind), help="the Procrustes problem to solve (orthogonal)")
    add("--weights", action=switch, dest="use_weights", help="count edge weights as evidence (on)")
    add(
        "--match-on",
        action="extend",
        nargs="+",
        metavar="COLUMN",
        help='attributes that count: "all", TITLE or G1_TITLE=G2_TITLE; add :category, :number, :date or '
        ":text to set the kind",
    )
    add("--require-same", action="append", metavar="COLUMN", help="an attribute that counterparts must share")
    add("--match-names", action=switch, help="count similar names as evidence (off)")
    add("--block-match", type=_blocks, metavar="N,N", help="for each block of G1, its block of G2, from 1")
    add("--keep-blocks", type=_blocks, metavar="N,N", help="blocks of G2 to keep although unmatched")
    add("--random-seed", type=int, metavar="N", help="the same seed gives the same lists (0)")
    add(
        "--reset-settings", action="store_true", help="start from the defaults, not from a session's settings"
    )


def _add_knowledge(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group(
        "what you already know", "Options that take names can repeat."
    ).add_argument
    meanings = {
        "seeds": "known beforehand; every stage uses them",
        "confirmed": "accepted from an earlier list",
        "rejected": "known to be wrong",
    }
    for name, inline in PAIR_FLAGS.items():
        add(f"--{name}", type=Path, metavar="PAIRS.csv", help=f"pairs {meanings[name]}")
        add(
            inline,
            action="append",
            nargs=2,
            type=vertex_name,
            default=[],
            dest=f"inline_{name}",
            metavar=("NAME1", "NAME2"),
            help="one such pair",
        )
    add(
        "--note",
        action="append",
        nargs=3,
        type=vertex_name,
        default=[],
        metavar=("NAME1", "NAME2", "TEXT"),
        help="your remark on a known, confirmed or rejected pair",
    )
    for verb in ("keep", "trim"):
        add(
            f"--force-{verb}",
            action="append",
            type=vertex_name,
            default=[],
            metavar="NAME",
            help=f"a vertex of G2 to {verb}, whatever the method says",
        )
    add("--attributes1", type=Path, metavar="FILE", help="a table of G1's vertices; see --match-on")
    add("--attributes2", type=Path, metavar="FILE", help="the same for G2; its columns join the rank list")


def _blocks(text: str) -> tuple[int, ...]:
    return tuple(positive(number) - 1 for number in text.split(","))


def _load(
    arguments: argparse.Namespace, reader: Reader, terminal: Terminal
) -> tuple[Session, list[SessionGraph]]:
    from vncore.session import Session, load_session

    if arguments.session is None:
        session, graphs = Session(), [_read(arguments, reader, file) for file in GRAPHS]
    else:
        try:
            session = load_session(arguments.session)
        except UnreadableResult as damage:
            terminal.warn([f"{damage} That is done now."])
            session = load_session(arguments.session, result=False)
        if session.g1 is None or session.g2 is None:
            raise InputError(
                f"{arguments.session} does not hold two graphs. Load both in the window and save."
            )
        graphs = [session.g1, session.g2]
        if any(reader.options(file) != ImportOptions() for file in GRAPHS):
            terminal.warn([_ALREADY_READ])
    return session, [
        replace(each, graph=reader.with_attributes(f"attributes{side}", each.graph))
        for side, each in enumerate(graphs, 1)
    ]


def _read(arguments: argparse.Namespace, reader: Reader, file: str) -> SessionGraph:
    from vncore.session import SessionGraph

    path: Path = getattr(arguments, file)
    place = str(path.resolve()) if path.is_file() else ""  # A pipe cannot be read again.
    return replace(SessionGraph.of(reader.graph(file)), path=place, overrides=reader.options(file))


def _notes(arguments: argparse.Namespace, session: Session, settings: Settings) -> tuple[DecisionNote, ...]:
    """The session's notes, the time of each new decision, and the notes given now."""
    before, now = ({*each.confirmed, *each.rejected} for each in (session.settings, settings))
    decided = {*now, *settings.seeds}
    notes = {note.pair: note for note in session.notes if note.pair in decided}
    notes |= {pair: DecisionNote.now(pair) for pair in sorted(now - before)}
    for a, b, text in arguments.note:
        if (pair := (a, b)) not in decided:
            raise InputError(
                f'--note is about "{a}", "{b}", on which nothing is decided. Give that pair with --confirm, '
                "--reject or --seed-pair too."
            )
        notes[pair] = replace(notes.get(pair) or DecisionNote.now(pair), text=text)
    return tuple(notes.values())


def _starting_settings(arguments: argparse.Namespace, session: Session) -> Settings:
    from vncore.reporting.trim_stages import settings_behind_blocks

    if arguments.reset_settings:
        return Settings()
    result = session.result
    if (arguments.block_match or arguments.keep_blocks) and result and result.settings == session.settings:
        return replace(session.settings, **settings_behind_blocks(result))
    return session.settings


def _settings(
    arguments: argparse.Namespace, base: Settings, reader: Reader, g1: Graph, g2: Graph
) -> Settings:
    """`base` with the options given. Pairs and forced vertices add to those it has."""
    given = {each.name: getattr(arguments, each.name) for each in fields(Settings)}
    for name in PAIR_FLAGS:
        given[name] = (*reader.pairs(name, g1, g2), *getattr(arguments, f"inline_{name}"))
    for name in (*PAIR_FLAGS, *_FORCED):
        given[name] = (*getattr(base, name), *given[name])
    return replace(base, **{name: value for name, value in given.items() if value is not None})
