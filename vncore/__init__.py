"""Vertex nomination across a trusted network and a contaminated one.

The names in `__all__` are the public API. Every submodule is private and may change.
"""

from typing import TYPE_CHECKING

from vncore.runtime.lazy import lazy_names

if TYPE_CHECKING:
    from vncore.api import evaluate, nominate, open_session, read_graph, report, write_details
    from vncore.errors import Cancelled, InputError
    from vncore.graph import Graph
    from vncore.io import write_nominations
    from vncore.reporting.answers import answers
    from vncore.reporting.changes import write_changes
    from vncore.reporting.merged import write_merged
    from vncore.result import Result
    from vncore.settings import Settings

__all__ = [
    "Cancelled",
    "Graph",
    "InputError",
    "Result",
    "Settings",
    "answers",
    "evaluate",
    "nominate",
    "open_session",
    "read_graph",
    "report",
    "write_changes",
    "write_details",
    "write_merged",
    "write_nominations",
]

DISTRIBUTION = "vertex-nominator"


def __dir__() -> list[str]:
    return __all__  # for completion, which cannot see names that load on first use


__getattr__ = lazy_names(
    __name__,
    {
        "Cancelled": ".errors",
        "Graph": ".graph",
        "InputError": ".errors",
        "Result": ".result",
        "Settings": ".settings",
        "answers": ".reporting.answers",
        "evaluate": ".api",
        "nominate": ".api",
        "open_session": ".api",
        "read_graph": ".api",
        "report": ".api",
        "write_changes": ".reporting.changes",
        "write_details": ".api",
        "write_merged": ".reporting.merged",
        "write_nominations": ".io",
    },
)
