"""Sessions: a whole analysis in one file, and recovery after a crash. See docs/sessions.md."""

from typing import TYPE_CHECKING

from vncore.runtime.lazy import lazy_names

if TYPE_CHECKING:
    from vncore.session.autosave import Autosave, Recoverable, find_recoverable
    from vncore.session.files import load_session, save_session
    from vncore.session.model import Session, SessionGraph

SUFFIX = ".vnsession"

_HOMES = {
    "Autosave": ".autosave",
    "Recoverable": ".autosave",
    "find_recoverable": ".autosave",
    "load_session": ".files",
    "save_session": ".files",
    "Session": ".model",
    "SessionGraph": ".model",
}
__all__ = [
    "SUFFIX",
    "Autosave",
    "Recoverable",
    "Session",
    "SessionGraph",
    "find_recoverable",
    "load_session",
    "save_session",
]
__getattr__ = lazy_names(__name__, _HOMES)
