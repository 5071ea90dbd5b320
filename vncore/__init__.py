"""Vertex nomination across a trusted network and a contaminated one.

The names in `__all__` are the public API. Every submodule is private and may change.
"""

from typing import TYPE_CHECKING

from vncore.runtime.lazy import lazy_names

if TYPE_CHECKING:
    from vncore.api import evaluate, nominate, open_session, read_graph
    from vncore.errors import Cancelled, InputError
    from vncore.graph import Graph
    from vncore.io import write_nominations
    from vncore.result import Result
    from vncore.settings import Settings

__all__ = [
    "Cancelled",
    "Graph",
    "InputError",
    "Result",
    "Settings",
    "evaluate",
    "nominate",
    "open_session",
    "read_graph",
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
        "evaluate": ".api",
        "nominate": ".api",
        "open_session": ".api",
        "read_graph": ".api",
        "write_nominations": ".io",
    },
)
