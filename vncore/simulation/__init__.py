"""Random pairs of graphs with a known answer.

Each model is a frozen set of parameters, checked when it is made, with `sample(rng) -> SimulatedPair`.
"""

from typing import TYPE_CHECKING

from vncore.runtime.lazy import lazy_names

if TYPE_CHECKING:
    from vncore.simulation.attacks import Attack as Attack
    from vncore.simulation.attacks import Resample as Resample
    from vncore.simulation.models import BlockModel as BlockModel
    from vncore.simulation.models import DotProductModel as DotProductModel
    from vncore.simulation.models import HeavyTailedModel as HeavyTailedModel
    from vncore.simulation.pair import SimulatedPair as SimulatedPair
    from vncore.simulation.parts import Group as Group
    from vncore.simulation.parts import Overlap as Overlap

__getattr__ = lazy_names(
    __name__,
    {
        "Attack": ".attacks",
        "Resample": ".attacks",
        "BlockModel": ".models",
        "DotProductModel": ".models",
        "HeavyTailedModel": ".models",
        "SimulatedPair": ".pair",
        "Group": ".parts",
        "Overlap": ".parts",
    },
)
