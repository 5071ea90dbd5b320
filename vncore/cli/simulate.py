"""`vncore simulate`: a folder holding two graphs and their answer."""

from __future__ import annotations

import argparse
from collections.abc import Callable, Mapping, Sequence
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

import numpy as np

from vncore import io
from vncore.cli.arguments import add_quiet, check_outputs
from vncore.cli.reading import Reader, add_import_options
from vncore.cli.terminal import Terminal
from vncore.errors import InputError
from vncore.graph import Graph
from vncore.reporting.recipes import flag
from vncore.runtime.progress import Progress
from vncore.simulation import (
    Attack,
    BlockModel,
    DotProductModel,
    Group,
    HeavyTailedModel,
    Overlap,
    Resample,
    SimulatedPair,
)
from vncore.simulation.attacks import TACTICS
from vncore.simulation.examples import EXAMPLES
from vncore.simulation.parameters import Model

_MODELS: dict[str, tuple[type[Model], str]] = {
    "blocks": (BlockModel, "a correlated stochastic block model; by default the paper's, without noise"),
    "dot-product": (DotProductModel, "a correlated generalised random dot product graph"),
    "heavy-tailed": (HeavyTailedModel, "two samples of a power-law graph, G2 with extra vertices"),
    "attack": (Attack, "a graph of yours, and a contaminated copy"),
    "resample": (Resample, "a graph of yours, and one drawn from its embedding with white noise"),
    "group": (Group, "a small group within a graph of yours, and the whole graph"),
    "overlap": (Overlap, "two parts of a graph of yours that share some of their vertices"),
}
_FROM_A_GRAPH = ("attack", "resample", "group", "overlap")
_WRITTEN = ("g1.csv", "g2.csv", "truth.csv", "attributes1.csv", "attributes2.csv", "noise.csv")


def run(parser: argparse.ArgumentParser, words: Sequence[str]) -> None:
    arguments = _parse(parser, words)
    if arguments.random_seed < 0:
        raise InputError(f"random_seed is {arguments.random_seed}; give a whole number of at least 0.")
    terminal = Terminal(arguments.quiet)
    model = _model(arguments, Reader(arguments, terminal))
    folder: Path = arguments.out
    if folder.is_file():
        raise InputError(f"{folder} is a file. Give a folder for the simulated files.")
    inputs = [vars(arguments).get(file) for file in ("g1", "attributes", "positions", "queries")]
    if folder.is_dir():
        check_outputs((folder / name for name in _WRITTEN), inputs)
    pair = model.sample(
        np.random.default_rng(arguments.random_seed), Progress(terminal.progress, "Simulating")
    )
    folder.mkdir(parents=True, exist_ok=True)
    check_outputs((folder / name for name, (_, rows) in _side_tables(pair).items() if rows), inputs)
    written = _write(pair, folder)
    terminal.warn(pair.warnings)
    terminal.warn(
        f"{folder / name} was there already, and does not belong to this pair."
        for name in _side_tables(pair)
        if name not in written and (folder / name).exists()
    )
    for label, graph in (("G1", pair.g1), ("G2", pair.g2)):
        terminal.note(f"{label}: {graph.vertex_count:,} vertices, {graph.edge_count:,} edges.")
    terminal.note(f"Wrote {', '.join(written)} to {folder}.")
    if options := _reading_options(pair.g2):
        terminal.note(f"Read both graphs with {' '.join(options)}.")


def _reading_options(graph: Graph) -> list[str]:
    """The import options that bring back what a written graph holds."""
    needed = {
        "--directed": graph.ties is not None and graph.ties.directed,
        "--layer layer": graph.ties is not None and graph.ties.layer_names,
        "--two-mode": graph.modes is not None,
    }
    return [option for option, is_needed in needed.items() if is_needed]


def _parse(parser: argparse.ArgumentParser, words: Sequence[str]) -> argparse.Namespace:
    commands = parser.add_subparsers(dest="model", required=True, metavar="MODEL")
    purposes = {name: purpose for name, (_, purpose) in _MODELS.items()} | {"example": "a built-in example"}
    own = {
        name: commands.add_parser(name, help=text, description=text, allow_abbrev=False)
        for name, text in purposes.items()
    }
    for name, each in own.items():
        each.usage = (
            "%(prog)s "
            + (dict.fromkeys(_FROM_A_GRAPH, "GRAPH ") | {"example": "KEY "}).get(name, "")
            + "--out FOLDER [options]"
        )
        each.add_argument("--out", type=Path, required=True, metavar="FOLDER", help="where the files go")
        each.add_argument(
            "--random-seed", type=int, default=0, metavar="N", help="the same seed gives the same pair (0)"
        )
        add_quiet(each)
    for name, (kind, _) in _MODELS.items():
        for field, parameter in kind.parameters().items():
            number, shown = (int, "N") if parameter.whole else (float, "X")
            own[name].add_argument(
                flag(field), type=number, metavar=shown, help=f"{parameter.meaning} ({getattr(kind, field)})"
            )
    add = own["blocks"].add_argument
    add("--block-matrix", type=_matrix, metavar="ROWS", help='edge probabilities ("0.7,0.2;0.2,0.3")')
    add("--sizes", type=_list_of(int), metavar="N,N", help="fixed block sizes, in place of --vertices")
    add("--block-probabilities", type=_list_of(float), metavar="X,X", help="each vertex draws its block")
    own["dot-product"].add_argument(
        "--positions", type=Path, metavar="FILE", help="comma-separated numbers, a row per vertex, no header"
    )
    own["heavy-tailed"].add_argument(
        "--unrelated", action="store_false", dest="related", help="independent graphs, with no true pairs"
    )
    _add_graph_options(own)
    keys = [example.key for example in EXAMPLES]
    own["example"].add_argument("key", choices=keys, metavar="KEY", help=", ".join(keys))
    arguments = parser.parse_args(words)
    for other in ("sizes", "positions"):
        if vars(arguments).get(other) and arguments.vertices is not None:
            own[arguments.model].error(f"--{other} decides the number of vertices; leave out --vertices")
    if arguments.model == "attack":
        _check_tactic(arguments, own["attack"])
    if arguments.model == "group" and arguments.subjects and arguments.size is not None:
        own["group"].error("--subjects decides the size of the group; leave out --size")
    return arguments


def _add_graph_options(own: Mapping[str, argparse.ArgumentParser]) -> None:
    add = own["attack"].add_argument
    add("--query", action="append", default=[], metavar="NAME", help="a target; repeat for more")
    add("--queries", type=Path, metavar="FILE", help="a list of targets")
    add("--tactic", choices=TACTICS, help=f"what the targets do ({Attack.tactic})")
    add = own["group"].add_argument
    add("--around", metavar="NAME", help="the vertex that the group is grown from (a random one)")
    add("--absent", action="store_true", help="take the group out of G2, so that nobody can be found")
    for name in _FROM_A_GRAPH:
        own[name].add_argument(
            "g1", type=Path, metavar="GRAPH", help="the graph that G1 and G2 are made from"
        )
        own[name].add_argument(
            "--attributes", type=Path, metavar="FILE", help="a table of its vertices, carried to G2"
        )
        add_import_options(own[name], ["queries", "attributes"] if name == "attack" else ["attributes"])


def _check_tactic(arguments: argparse.Namespace, parser: argparse.ArgumentParser) -> None:
    """Refuse options that would do nothing."""
    given = {name for name, value in vars(arguments).items() if value is not None}
    has_targets = arguments.query or arguments.queries or arguments.random_targets
    for tactic, names in TACTICS.items():
        for name in sorted(given & {*names, "tactic"}):
            if not has_targets:
                parser.error(f"{flag(name)} needs targets; give --query, --queries or --random-targets")
            if name != "tactic" and tactic != (arguments.tactic or Attack.tactic):
                parser.error(f"{flag(name)} belongs to --tactic {tactic}")
    for name, needed in (("least_degree", "random_targets"), ("hub_ties", "hubs")):
        if name in given and needed not in given:
            parser.error(f"{flag(name)} needs {flag(needed)}")


def _list_of(kind: type) -> Callable[[str], tuple[Any, ...]]:
    def numbers(text: str) -> tuple[Any, ...]:
        try:
            return tuple(map(kind, text.replace(",", " ").split()))
        except ValueError:
            wanted = "whole numbers" if kind is int else "numbers"
            raise argparse.ArgumentTypeError(f"{text!r} is not {wanted} separated by commas") from None

    return numbers


def _matrix(text: str) -> tuple[tuple[float, ...], ...]:
    return tuple(map(_list_of(float), text.split(";")))


def _model(arguments: argparse.Namespace, reader: Reader) -> Model:
    if arguments.model == "example":
        return next(example for example in EXAMPLES if example.key == arguments.key).model()
    kind, _ = _MODELS[arguments.model]
    values = {
        each.name: value for each in fields(kind) if (value := vars(arguments).get(each.name)) is not None
    }
    if "g1" in arguments:
        graph = reader.with_attributes("attributes", reader.graph("g1").graph)
        # Modes that a file declares would change which pair a seed gives, so they have to be asked for.
        values["graph"] = graph if arguments.two_mode else replace(graph, modes=None)
    if kind is Attack:
        listed = reader.vertices("queries", values["graph"], "The graph") if arguments.queries else ()
        values["targets"] = (*arguments.query, *listed)
    if "positions" in values:
        values["positions"] = _read_positions(values["positions"])
    return kind(**values)


def _read_positions(path: Path) -> np.ndarray:
    try:
        lines = path.read_text(encoding="utf-8-sig").splitlines()
        return np.array([_list_of(float)(line) for line in lines if line.strip()])
    except (ValueError, argparse.ArgumentTypeError):
        raise InputError(
            f"positions in {path} must be equally long rows of numbers, with no header."
        ) from None


def _side_tables(pair: SimulatedPair) -> dict[str, tuple[list[str], Sequence[Sequence[str]]]]:
    """The header and rows of each file that only some simulations have."""
    return {
        "queries.csv": (["vertex"], [[name] for name in pair.subjects]),
        "seeds.csv": (["g1", "g2"], pair.known),
        "doubles.csv": (["g1", "g2"], [(a, b) for a, others in pair.doubles.items() for b in others]),
    }


def _write(pair: SimulatedPair, folder: Path) -> list[str]:
    """Write the files, and return their names."""
    g1, g2, truth, attributes1, attributes2, noise = (folder / name for name in _WRITTEN)
    for graph, edges, attributes in ((pair.g1, g1, attributes1), (pair.g2, g2, attributes2)):
        io.write_graph(edges, graph)
        if graph.attributes:
            rows = zip(graph.names, *graph.attributes.values(), strict=True)
            io.write_table(attributes, ["vertex", *graph.attributes], rows)
        else:
            attributes.unlink(missing_ok=True)  # One from an earlier simulation would name other vertices.
    io.write_table(truth, ["g1", "g2"], pair.truth)
    io.write_table(noise, ["vertex"], ([name] for name in sorted(pair.contamination)))
    written = [name for name in _WRITTEN if (folder / name).exists()]
    for name, (header, side_rows) in _side_tables(pair).items():
        if side_rows:
            io.write_table(folder / name, header, side_rows)
            written.append(name)
    return written
