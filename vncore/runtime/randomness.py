"""Where every random step of a run gets its generator."""

from __future__ import annotations

import zlib

import numpy as np


def generator_for(seed: int, purpose: str) -> np.random.Generator:
    """One per purpose, so that no step's draws depend on which others ran, or when."""
    return np.random.default_rng([seed, zlib.crc32(purpose.encode())])
