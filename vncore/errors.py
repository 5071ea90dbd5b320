"""The two ways a job ends early on purpose."""


class InputError(ValueError):
    """Input or settings that cannot be used. The message names the cause and the remedy."""


class Cancelled(Exception):
    """Raise this from a progress callback to stop the job."""
