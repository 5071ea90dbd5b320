import pytest

from vncore.simulation import BlockModel
from vncore.studies.design import Scenario, Study, parse_method
from vncore.studies.runner import run_study


@pytest.fixture(scope="session")
def small_study():
    return Study(
        scenarios=(Scenario("small", BlockModel(vertices=80, white_noise=10, rho=0.9)),),
        methods=(parse_method("diffuse:d1=2,d2=2,k1=2,k2=2"), parse_method("none:d1=2,d2=2,k1=2,seeds=5")),
        runs=3,
        depth=30,
    ).varied({"rho": (0.3, 1)})


@pytest.fixture(scope="session")
def small_result(small_study):
    return run_study(small_study, workers=1)
