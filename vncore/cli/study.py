"""`vncore study`: a preset, varied as asked, summarised as CSV."""

from __future__ import annotations

import argparse
import logging
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from vncore import io
from vncore.cli.arguments import add_ignore_memory, add_quiet, check_outputs, positive, table_path
from vncore.cli.terminal import Terminal
from vncore.errors import InputError
from vncore.runtime.progress import Progress
from vncore.studies.design import METHODS, Study, parse_method, parse_variation
from vncore.studies.figure import figure_format, save_figure
from vncore.studies.presets import PRESETS, Preset


def run(parser: argparse.ArgumentParser, words: Sequence[str]) -> None:
    arguments = _parse(parser, words)
    terminal = Terminal(arguments.quiet)
    preset = PRESETS[arguments.preset]
    paths = _paths(preset, arguments)
    check_outputs((arguments.out, arguments.each_run, arguments.curves, arguments.figure), paths.values())
    if arguments.figure:
        figure_format(arguments.figure)
    study = _adjusted(preset.build(paths, Progress(terminal.progress, "Reading")), arguments)

    from vncore.studies.runner import run_study

    terminal.note(
        f"{study.title}. Scenarios: {len(study.scenarios)}, methods: {len(study.methods)}, "
        f"runs: {study.runs}."
    )
    if arguments.scheduler:
        logging.disable(logging.ERROR)  # Dask logs tracebacks for failures that end in one clear message.
    result = run_study(
        study,
        terminal.progress,
        workers=arguments.workers,
        scheduler=arguments.scheduler,
        memory_limit=arguments.memory_limit,
    )
    terminal.warn(result.warnings)
    if arguments.each_run:
        io.write_table(arguments.each_run, *result.runs_table())
    if arguments.curves:
        io.write_table(arguments.curves, *result.curves_table())
    if arguments.figure:
        save_figure(arguments.figure, result.panels())
    terminal.clear()
    io.write_table(arguments.out or sys.stdout, *result.summary_table())


def _parse(parser: argparse.ArgumentParser, words: Sequence[str]) -> argparse.Namespace:
    parser.usage = "%(prog)s PRESET [options]"
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
    parser.epilog = "presets:\n" + "\n".join(map(_help_for, PRESETS.values()))
    parser.add_argument("preset", choices=PRESETS, metavar="PRESET", help="one of those listed below")
    add = parser.add_argument_group("design").add_argument
    add(
        "--runs",
        type=positive,
        metavar="N",
        help="Monte Carlo runs (the preset's; 30 for the paper's simulations)",
    )
    add(
        "--vary",
        action="append",
        default=[],
        metavar="NAME=A,B",
        help="values of a model's parameter or a method's option; repeat for a grid",
    )
    add(
        "--method",
        action="append",
        default=[],
        metavar="METHOD",
        help=f"replaces the preset's methods; repeat for more. One of {', '.join(METHODS)}, "
        "with any changes, as in model:d1=2,seeds=10",
    )
    add("--add-method", action="append", default=[], metavar="METHOD", help="the same, beside the preset's")
    add("--depth", type=positive, metavar="K", help="how far down the lists the curves go")
    add("--random-seed", type=int, metavar="N", help="the same seed gives the same results (0)")
    add = parser.add_argument_group("your copy of real data").add_argument
    add("--data", type=Path, metavar="FOLDER", help="holds the preset's files under their usual names")
    add("--file", action="append", default=[], metavar="KEY=PATH", help="one of the files, under any name")
    add = parser.add_argument_group("output").add_argument
    add(
        "--out",
        type=table_path,
        metavar="FILE",
        help="means and paired differences with 95%% intervals (standard output)",
    )
    add("--each-run", type=table_path, metavar="FILE", help="every run's figures")
    add("--curves", type=table_path, metavar="FILE", help="the plotted means")
    add("--figure", type=Path, metavar="FILE", help="the plot: .png, .svg or .pdf")
    add("--illustrate", action="store_true", help="plot the first run's positions and trim, not the curves")
    add = parser.add_argument_group("where to compute").add_mutually_exclusive_group().add_argument
    add("--workers", type=positive, metavar="N", help="local processes, at most (one per core)")
    add("--scheduler", metavar="ADDRESS", help="a Dask scheduler, such as tcp://127.0.0.1:8786")
    add_ignore_memory(parser)
    add_quiet(parser)
    return parser.parse_args(words)


def _help_for(preset: Preset) -> str:
    files = (
        f"{'':20}{file.key}={file.usual_name}: {file.title}{'' if file.required else ' (optional)'}"
        for file in preset.files
    )
    return "\n".join([f"  {preset.key:16}{preset.title}", *files])


def _paths(preset: Preset, arguments: argparse.Namespace) -> dict[str, Path]:
    paths = preset.find_files(arguments.data) if arguments.data else {}
    for assignment in arguments.file:
        key, _, path = assignment.partition("=")
        if not path:
            raise InputError(f'--file is "{assignment}"; give a key and a path, as in g1=first.csv.')
        paths[key] = Path(path).expanduser()
    for file in preset.files:
        if file.required and file.key not in paths:
            raise InputError(
                f"This study needs your copy of {file.title}. Give --file {file.key}=PATH, "
                f"or with --data a folder that holds {file.usual_name}."
            )
    return paths


def _adjusted(study: Study, arguments: argparse.Namespace) -> Study:
    methods = (
        *(map(parse_method, arguments.method) if arguments.method else study.methods),
        *map(parse_method, arguments.add_method),
    )
    numbers = {name: getattr(arguments, name) for name in ("runs", "depth", "random_seed")}
    study = replace(
        study, methods=methods, **{name: value for name, value in numbers.items() if value is not None}
    )
    study = replace(study, illustrate=study.illustrate or arguments.illustrate)
    grid: dict[str, tuple[object, ...]] = {}
    for name, values in map(parse_variation, arguments.vary):
        grid[name] = grid.get(name, ()) + values
    return study.varied(grid)
