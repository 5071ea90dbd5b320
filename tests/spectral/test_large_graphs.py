"""What is done differently on large graphs, brought within reach of small ones."""

import numpy as np
import pytest
from scipy.sparse.linalg import eigsh

from vncore.pipeline import run_pipeline
from vncore.refinement.model.problem import dense_cells
from vncore.runtime import threads
from vncore.runtime.cache import StageCache
from vncore.runtime.progress import SILENT
from vncore.settings import Settings
from vncore.simulation import HeavyTailedModel
from vncore.spectral import eigen, procedure
from vncore.spectral.caveats import SKETCH
from vncore.spectral.embedding import embed_spectrum


@pytest.fixture(scope="module")
def pair():
    return HeavyTailedModel(vertices=500).sample(np.random.default_rng(1))


def test_the_eigenpairs_are_right_and_the_same_on_any_number_of_threads(pair, monkeypatch):
    monkeypatch.setattr(eigen, "_STRIP_ENTRIES", 2000)
    monkeypatch.setattr(eigen, "_COLUMNS_AT_ONCE", 128)
    found = []
    for count in (1, 3):
        monkeypatch.setattr(threads, "thread_count", lambda count=count: count)
        with threads.own_threads():
            found.append(eigen.leading_eigenpairs(pair.g1.pattern, 10, np.random.default_rng(0)))
    assert np.array_equal(found[0].vectors, found[1].vectors)
    expected = eigsh(pair.g1.pattern, 10, v0=np.ones(500), return_eigenvectors=False)
    assert np.sort(found[0].values) == pytest.approx(np.sort(expected), rel=1e-3)


def test_a_sketch_says_so_keeps_the_main_axes_and_never_stands_in_for_a_full_run(pair, monkeypatch):
    monkeypatch.setattr(procedure, "_SKETCH_FROM_PAIRS", 0)
    cache = StageCache()
    sketched = run_pipeline(pair.g1, pair.g2, Settings(), cache=cache)
    assert sketched.spectral.sketch and sketched.warnings.count(SKETCH) == 1
    full = run_pipeline(pair.g1, pair.g2, Settings(refine=False), cache=cache)
    assert not full.spectral.sketch and SKETCH not in full.warnings
    rough, exact = sketched.spectral.embedding1, full.spectral.embedding1
    assert (len(rough.scree), len(exact.scree)) == (16, 50)
    assert rough.positions[:, 0] == pytest.approx(exact.positions[:, 0], abs=1e-3)
    assert not procedure.is_only_shown(pair.g1, pair.g2, Settings(trim="model"))


def test_a_scree_that_is_cut_short_on_its_flat_tail_keeps_its_elbows(pair):
    values = np.array([208, 107, 87, 84, 79, 78, 75, 74, 73, 72, 71, 65, 62, 62, 60] + [59.0] * 35)
    spectra = (eigen.Spectrum(values[:n], np.eye(500, n), np.zeros(n)) for n in (16, 50))
    short, full = (embed_spectrum(pair.g1.pattern, each, None, 2, SILENT) for each in spectra)
    assert short.elbows == full.elbows


def test_only_graphs_too_large_for_the_refinement_to_start_from_it_get_a_sketch():
    side = int(procedure._SKETCH_FROM_PAIRS**0.5)
    assert not dense_cells((side, side), (side**2 // 4, side**2 // 4))
