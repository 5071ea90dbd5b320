"""What a study compares: methods, on pairs drawn from scenarios."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from vncore.errors import InputError
from vncore.settings import Settings
from vncore.simulation.parameters import MOST_VERTICES, Model, Parameter

METHOD_OPTIONS = (
    *("trim", "refine", "d1", "d2", "k1", "k2", "elbow"),
    *("penalty", "sphere", "alignment", "use_weights", "seeds"),
)
_WORDS = {"auto": None, "yes": True, "true": True, "no": False, "false": False}


@dataclass(frozen=True)
class Method:
    name: str
    settings: Settings = field(default_factory=Settings)
    seeds: int = 0  # true pairs drawn afresh in each run, given to the method and not scored

    def __post_init__(self) -> None:
        Parameter("", 0, MOST_VERTICES, whole=True).check("seeds", self.seeds)

    def changed(self, values: Mapping[str, Any]) -> Method:
        """A copy with other values for some of `METHOD_OPTIONS`."""
        for name, value in values.items():
            if name not in METHOD_OPTIONS:
                raise InputError(f'A method has no option "{name}"; it has {", ".join(METHOD_OPTIONS)}.')
            if isinstance(getattr(Settings(), name), bool) != isinstance(value, bool):
                wanted = "a number or a name" if isinstance(value, bool) else "yes or no"
                raise InputError(f"{name} is {_spell(value)}; give {wanted}.")
        settings = replace(
            self.settings, **{name: value for name, value in values.items() if name != "seeds"}
        )
        return Method(_named(self.name, values), settings, values.get("seeds", self.seeds))


@dataclass(frozen=True)
class Sweep:
    """A curve: one of a model's parameters takes several values, and the attack's targets are scored."""

    name: str
    parameter: str
    caption: str  # of the axis

    def scenario(self, model: Model) -> Scenario:
        return Scenario(_named(self.name, {self.parameter: getattr(model, self.parameter)}), model, self)


@dataclass(frozen=True)
class Scenario:
    name: str
    model: Model
    sweep: Sweep | None = None  # the curve on which this is one point

    def changed(self, values: Mapping[str, Any]) -> Scenario:
        """A copy with other values for some of the model's parameters."""
        model, sweep = replace(self.model, **values), self.sweep
        if sweep is None:
            return Scenario(_named(self.name, values), model)
        others = {name: value for name, value in values.items() if name != sweep.parameter}
        return replace(sweep, name=_named(sweep.name, others)).scenario(model)


METHODS: Mapping[str, Method] = {
    "default": Method("Refined (our default)"),
    "model": Method("Model trimming", Settings(trim="model", refine=False)),
    "diffuse": Method("Robust K-means", Settings(trim="diffuse", refine=False)),
    "two-stage": Method("Two-stage", Settings(trim="two-stage", refine=False)),
    "degree": Method("Degree trimming, seeded", Settings(trim="degree", refine=False), seeds=10),
    "none": Method("No trimming, seeded", Settings(trim="none", refine=False), seeds=10),
}


@dataclass(frozen=True, kw_only=True)
class Study:
    """Every method meets the same pairs, and the first is compared with each of the others.

    Attributes
    ----------
    label
        An attribute of both graphs. When given, the curves are its precision@k and not hits@k.
    depth
        The largest k.
    illustrate
        Whether the figure shows the first run's positions and robust K-means, in place of curves.
    """

    title: str = "Study"
    scenarios: tuple[Scenario, ...]
    methods: tuple[Method, ...]
    runs: int = 30
    random_seed: int = 0
    label: str | None = None
    depth: int = 100
    illustrate: bool = False
    warnings: tuple[str, ...] = ()  # from reading its files

    def __post_init__(self) -> None:
        for name, least, most in (("runs", 1, 100_000), ("depth", 1, 10_000), ("random_seed", 0, 2**63)):
            Parameter("", least, most, whole=True).check(name, getattr(self, name))
        for kind, names in (
            ("scenario", [scenario.name for scenario in self.scenarios]),
            ("method", [method.name for method in self.methods]),
        ):
            if not names:
                raise InputError(f"A study needs at least one {kind}.")
            for name in names:
                if names.count(name) > 1:
                    raise InputError(f'The {kind} "{name}" is listed twice. Remove one, or change a value.')

    @property
    def variables(self) -> tuple[str, ...]:
        """The names that `varied` accepts: the models' parameters, then the methods' options."""
        first, *others = (scenario.model.parameters() for scenario in self.scenarios)
        return (*(name for name in first if all(name in other for other in others)), *METHOD_OPTIONS)

    def varied(self, grid: Mapping[str, Sequence[Any]]) -> Study:
        """The study over every combination of these values.

        A model's parameter multiplies the scenarios and a method's option multiplies the methods. Values of
        a swept parameter take the place of the sweep's own.
        """
        for name in grid:
            if name not in self.variables:
                raise InputError(f'This study has no setting "{name}"; it has {", ".join(self.variables)}.')
        for_methods = _combinations({name: grid[name] for name in grid if name in METHOD_OPTIONS})
        for_models = _combinations({name: grid[name] for name in grid if name not in METHOD_OPTIONS})
        scenarios: list[Scenario] = []
        for scenario, values in itertools.product(self.scenarios, for_models):
            changed = scenario.changed(values)
            if changed.sweep is None or all(changed.name != each.name for each in scenarios):
                scenarios.append(changed)
        return replace(
            self,
            scenarios=tuple(scenarios),
            methods=tuple(
                method.changed(values) for method, values in itertools.product(self.methods, for_methods)
            ),
        )


def parse_method(text: str) -> Method:
    """A key of `METHODS` and any changes to it, as in "model" or "model:d1=2,seeds=10"."""
    key, _, changes = (part.strip() for part in text.partition(":"))
    if key not in METHODS:
        raise InputError(f'There is no method "{key}"; choose one of {", ".join(METHODS)}.')
    assignments = (parse_variation(change) for change in changes.split(",") if change.strip())
    return METHODS[key].changed({name: value for name, (value,) in assignments})


def parse_variation(text: str) -> tuple[str, tuple[Any, ...]]:
    """A name and its values, as in "rho=0.5,0.7" or "d2=auto,6"."""
    name, _, values = text.partition("=")
    name, words = name.strip().replace("-", "_"), values.replace(",", " ").split()
    if not name or not words or (len(words) > 1 and "," not in values):
        raise InputError(f'"{text}" should be a name and values separated by commas, such as rho=0.5,0.7.')
    return name, tuple(words if name == "trim" else map(_parse_value, words))


def _parse_value(word: str) -> Any:
    for kind in (int, float):
        try:
            return kind(word)
        except ValueError:
            continue
    return _WORDS.get(word.lower(), word)


def _combinations(grid: Mapping[str, Sequence[Any]]) -> list[dict[str, Any]]:
    return [dict(zip(grid, values, strict=True)) for values in itertools.product(*grid.values())]


def _named(name: str, values: Mapping[str, Any]) -> str:
    changes = ", ".join(f"{option} = {_spell(value)}" for option, value in values.items())
    return f"{name} [{changes}]" if changes else name


def _spell(value: Any) -> str:
    return next((word for word, meaning in _WORDS.items() if meaning is value), str(value))
