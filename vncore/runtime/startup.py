"""What our own processes settle before NumPy loads. A caller's process is left as it is."""

import os

_BLAS_VARIABLES = ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


def start_blas_on_one_thread() -> None:
    """This also covers the work between runs, and is the only way to limit Apple's Accelerate."""
    os.environ.update(dict.fromkeys(_BLAS_VARIABLES, "1"))
