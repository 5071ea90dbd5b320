import dataclasses
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pytest
from scipy import sparse

from vncore.refinement.results import (
    Alterations,
    Contribution,
    DoubtedPair,
    ExpectedHits,
    Findings,
    Imitation,
    Reading,
)
from vncore.session import load_session


@pytest.fixture(scope="session")
def session():
    return load_session(Path(__file__).with_name("format-1.vnsession"))


@pytest.fixture
def path(tmp_path):
    return tmp_path / "work.vnsession"


@pytest.fixture(scope="session")
def assert_same():
    def assert_same(a, b):
        if dataclasses.is_dataclass(a):
            assert type(a) is type(b)
            for field in dataclasses.fields(a):
                assert_same(getattr(a, field.name), getattr(b, field.name))
        elif sparse.issparse(a):
            assert_same(a.toarray(), b.toarray())
        elif isinstance(a, np.ndarray):
            np.testing.assert_array_equal(a, b, strict=True)
        elif isinstance(a, tuple):
            assert isinstance(b, tuple)
            for x, y in zip(a, b, strict=True):
                assert_same(x, y)
        elif isinstance(a, Mapping):
            assert_same(tuple(a.items()), tuple(b.items()))
        else:
            assert a == b or (a != a and b != b)

    return assert_same


@pytest.fixture(scope="session")
def with_findings():
    def with_findings(session, **changes):
        result, (pair, other) = session.result, session.truth[5:7]
        findings = Findings(
            Alterations(np.array([3, 9]), np.array([4, 0]), np.array([11, 7])),
            ExpectedHits(0.5, 0.7, 0.9, None),
            imitations=(Imitation(pair[0], (pair[1], other[1]), "split"),),
            readings=(
                Reading(0.6, result.refinement.shortlist.partners, None),
                Reading(0.4, np.arange(40), pair),
            ),
            doubted=(DoubtedPair(*pair, None),),
            check_next=(pair, other),
            contributions=(Contribution("ties", 1.0),),
            name_conflicts=(other,),
        )
        refinement = dataclasses.replace(result.refinement, findings=dataclasses.replace(findings, **changes))
        return dataclasses.replace(session, result=dataclasses.replace(result, refinement=refinement))

    return with_findings
