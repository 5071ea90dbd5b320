"""Sessions: a whole analysis in one file, and recovery after a crash. See docs/sessions.md."""

from vncore.session.autosave import Autosave, Recoverable, find_recoverable
from vncore.session.files import SUFFIX, load_session, save_session
from vncore.session.model import Session, SessionGraph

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
