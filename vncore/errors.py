"""The ways a job ends early on purpose."""


class InputError(ValueError):
    """Input or settings that cannot be used. The message names the cause and the remedy."""


class NotEnoughMemory(InputError):
    """A job that is expected not to fit. `peak` is the bytes that its process would hold."""

    def __init__(self, message: str, peak: int = 0) -> None:
        super().__init__(message)
        self.peak = peak


class Cancelled(Exception):
    """Raise this from a progress callback to stop the job."""


class UnreadableResult(InputError):
    """A session's stored result is damaged, but the rest of it can be opened."""
