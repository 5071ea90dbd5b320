"""The `vncore` command. Only the chosen command's module is imported, which keeps start-up quick."""

from __future__ import annotations

import argparse
import importlib
import io
import os
import sys
from collections.abc import Sequence

from vncore import DISTRIBUTION
from vncore.cli.terminal import say
from vncore.errors import InputError
from vncore.runtime.startup import start_blas_on_one_thread

COMMANDS = {
    "nominate": "rank the vertices of G2 as counterparts of vertices of G1",
    "export": "write rank lists from a saved session, without recomputing",
    "inspect": "show how a graph file is understood",
    "simulate": "make a pair of graphs with a known answer, or attack a graph of your own",
    "study": "compare methods over many runs, as the paper's experiments do",
}
_FAILED, _INTERRUPTED, _PIPE_CLOSED = 1, 130, 141


def main(arguments: Sequence[str] | None = None) -> int:
    start_blas_on_one_thread()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="replace", newline="")  # the same bytes as --out
    try:
        _dispatch(list(sys.argv[1:] if arguments is None else arguments))
        sys.stdout.flush()
    except InputError as problem:
        say(f"Error: {problem}")
    except MemoryError:
        say("Error: memory ran out. Close other programs, or use smaller graphs or a lower --top.")
    except KeyboardInterrupt:
        say("Stopped.")
        return _INTERRUPTED
    except OSError as problem:
        if problem.filename is None:
            # Python flushes once more on exit, which must not fail again.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(problem, BrokenPipeError):
            return _PIPE_CLOSED
        say(f"Error: {problem.filename or 'standard output'}: {problem.strerror or problem}.")
    else:
        return 0
    return _FAILED


def _dispatch(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(
        prog="vncore",
        usage="vncore COMMAND [options]",
        description="Find the counterparts of vertices of interest in a second, contaminated network.",
        epilog="commands:\n"
        + "".join(f"  {name:10}{purpose}\n" for name, purpose in COMMANDS.items())
        + '\nFor the options of one, run "vncore COMMAND --help".',
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("command", nargs="?", choices=COMMANDS, help=argparse.SUPPRESS)
    parser.add_argument("--version", action="store_true", help="show the version and exit")
    chosen = parser.parse_args(arguments[:1])
    if chosen.version:
        from importlib.metadata import version

        print("Vertex Nominator", version(DISTRIBUTION))
    elif chosen.command is None:
        parser.exit(2, parser.format_help())
    else:
        purpose = COMMANDS[chosen.command]
        own = argparse.ArgumentParser(
            f"vncore {chosen.command}", description=f"{purpose[0].upper()}{purpose[1:]}.", allow_abbrev=False
        )
        importlib.import_module(f"vncore.cli.{chosen.command}").run(own, arguments[1:])
