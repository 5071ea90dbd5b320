"""The public functions: graphs from wherever the caller has them, and one call that runs the pipeline."""

from __future__ import annotations

import json
import math
import os
import sys
import warnings
from collections.abc import Iterable, Mapping, Sized
from dataclasses import fields, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from vncore import io
from vncore.errors import InputError
from vncore.graph import Graph
from vncore.io.writing.tables import Destination
from vncore.nominations import Nominations
from vncore.pipeline import run_pipeline
from vncore.reporting import evaluation
from vncore.reporting.details import write_list
from vncore.reporting.evaluation import Evaluation
from vncore.reporting.report import build_report
from vncore.result import Result
from vncore.runtime.progress import ProgressCallback
from vncore.settings import Settings


class SavedWork(NamedTuple):
    """What a session holds. `result` is None if it was never run, and may predate `settings`."""

    g1: Graph
    g2: Graph
    settings: Settings
    result: Result | None


def nominate(
    g1: Any,
    g2: Any,
    settings: Settings | None = None,
    *,
    progress: ProgressCallback | None = None,
    ignore_memory: bool = False,
    **changes: Any,
) -> Result:
    """Find the counterparts in `g2` of the vertices of `g1`.

    Parameters
    ----------
    g1, g2
        The trusted graph and the contaminated one: anything that `read_graph` takes.
    settings, **changes
        The choices for the run, and any fields of `Settings` to change in them. Here `seeds`, `confirmed`
        and `rejected` may also be a mapping from G1 names to G2 names, or the path of a pair file.
    progress
        Called with what is being done and the share finished. Raise `Cancelled` from it to stop.
    ignore_memory
        Start even if the job is not expected to fit in memory.

    Returns
    -------
    Result
        Ask it for `nominations`, its `verdict` and its `warnings`.
    """
    if not isinstance(settings, Settings | None):
        raise InputError(f"settings is {settings!r}; give a Settings, or keywords such as trim='model'.")
    _check_keywords(changes, Settings, "setting")
    first, second = read_graph(g1), read_graph(g2)
    for name in changes.keys() & {"seeds", "confirmed", "rejected"}:
        changes[name] = _pairs(name, changes[name], first, second)
    for name in changes.keys() & {"force_keep", "force_trim"}:
        changes[name] = _names(changes[name])
    settings = replace(settings or Settings(), **changes)
    return run_pipeline(first, second, settings, progress, memory_limit=math.inf if ignore_memory else None)


def read_graph(source: Any, /, *, vertex_names: Iterable[object] | None = None, **options: Any) -> Graph:
    """A `Graph` from a path, a networkx graph, a square SciPy or NumPy matrix, or a `Graph`.

    Names become text. Unless the options say otherwise, directions are dropped and a repeated edge keeps
    its largest weight. Doubts are issued as Python warnings.

    Parameters
    ----------
    vertex_names
        For a matrix, the name of each row, and then of each column if it has two modes. By default "0",
        "1" and so on.
    **options
        Import options. `directed`, `layer`, `repeats`, `two_mode`, `time`, `from_` and `until` apply to
        any source but a `Graph`; the others, such as `separator`, only to a path.
    """
    is_path = isinstance(source, str | os.PathLike)
    is_matrix = isinstance(source, np.ndarray) or sparse.issparse(source)
    if "from" in options:
        options["from_"] = options.pop("from")
    _check_keywords(options, io.ImportOptions, "import option")
    if vertex_names is not None and not is_matrix:
        raise InputError("vertex_names apply only to a matrix. Leave them out.")
    if is_path:
        loaded = io.read_graph_file(source, io.ImportOptions(**options))
        _warn(source, loaded.summary.warnings)
        return loaded.graph
    from vncore.io import in_memory

    if misplaced := sorted(options.keys() - (() if isinstance(source, Graph) else in_memory.OPTIONS)):
        raise InputError(f'Import options such as "{misplaced[0]}" apply only to a file. Leave them out.')
    if isinstance(source, Graph):
        return source
    networkx = sys.modules.get("networkx")  # Whoever has one of its graphs has imported it.
    if is_matrix or (networkx and isinstance(source, networkx.Graph)):
        choices = io.ImportOptions(**options)
        graph, doubts = (
            in_memory.read_array(source, vertex_names, choices)
            if is_matrix
            else in_memory.read_networkx(source, choices)
        )
        _warn(type(source).__name__, doubts)
        return graph
    raise InputError(
        f"A {type(source).__name__} is not a graph. Give a path, a networkx graph or a SciPy or NumPy matrix."
    )


def evaluate(
    result: Result,
    truth: Any,
    contamination: Iterable[object] | None = None,
    *,
    progress: ProgressCallback | None = None,
) -> Evaluation:
    """Score `result` against the true counterparts.

    Parameters
    ----------
    truth
        (G1 name, G2 name) pairs, a mapping from G1 names to G2 names, or the path of a pair file.
    contamination
        The vertices of G2 that a perfect trim would remove. By default they are those that the truth
        gives no counterpart, which is right only if the truth is complete.
    """
    pairs = _pairs("truth", truth, result.g1, result.g2)
    return evaluation.evaluate(
        result, pairs, None if contamination is None else _names(contamination), progress=progress
    )


def write_details(destination: Destination, result: Result, nominations: Nominations) -> None:
    """Write some of the result's lists with decisions, flags and the verdict, as `--details` does."""
    write_list(destination, result, nominations, details=True)


def report(result: Result, queries: Iterable[str] | None = None) -> dict[str, Any]:
    """What `--report` writes about a run, as plain data. The `queries` each get an answer."""
    built = build_report(result, queries=None if queries is None else _names(queries))
    return dict(json.loads(json.dumps(built)))


def open_session(path: str | os.PathLike[str], *, result: bool = True) -> SavedWork:
    """The graphs, settings and result in a `.vnsession` file. `result=False` leaves the result unread."""
    from vncore.session import load_session

    session = load_session(Path(path), result=result)
    if session.g1 is None or session.g2 is None:
        raise InputError(
            f"{path} does not hold two graphs. Open it in the window, load both and save it again."
        )
    return SavedWork(session.g1.graph, session.g2.graph, session.settings, session.result)


def _names(given: Any) -> list[str]:
    """One vertex or several, as text."""
    if given is None:
        return []
    return list(map(str, given if isinstance(given, Iterable) and not isinstance(given, str) else [given]))


def _pairs(name: str, given: Any, g1: Graph, g2: Graph) -> list[Any]:
    if given is None:
        return []
    if isinstance(given, str | os.PathLike):
        loaded = io.read_pairs(Path(given), g1.names, g2.names)
        _warn(given, loaded.warnings)
        return list(loaded.pairs)
    pairs = list(given.items() if isinstance(given, Mapping) else given)
    for pair in pairs:
        if isinstance(pair, str) or not isinstance(pair, Sized) or len(pair) != 2:
            raise InputError(f"{name} holds {pair!r}; give pairs of a G1 name and a G2 name.")
    return pairs


def _check_keywords(given: Iterable[str], owner: type, kind: str) -> None:
    known = [each.name for each in fields(owner)]
    for name in given:
        if name not in known:
            raise InputError(f'There is no {kind} "{name}"; there are {", ".join(known)}.')


def _warn(path: Any, doubts: Iterable[str]) -> None:
    for doubt in doubts:
        warnings.warn(f"{Path(path).name}: {doubt}", stacklevel=3)
