"""The paper's experiments, and open designs to vary. Listing them imports nothing heavy."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from vncore import simulation
from vncore.errors import InputError
from vncore.runtime.progress import SILENT, Progress
from vncore.studies.design import METHODS, Method, Scenario, Study
from vncore.studies.escape import escape_study

if TYPE_CHECKING:
    from vncore.studies.given import Files


@dataclass(frozen=True)
class DataFile:
    key: str
    title: str
    usual_name: str  # looked for when a folder is given
    required: bool = True
    stand_in: Literal["g1", "g2", "truth", "queries"] | None = None  # what of an open analysis can replace it


@dataclass(frozen=True)
class Preset:
    key: str
    title: str
    description: str
    design: Callable[[Files], Study]
    files: tuple[DataFile, ...] = ()

    def find_files(self, folder: str | Path) -> dict[str, Path]:
        """Those of its files that `folder` holds under their usual names."""
        paths = {file.key: Path(folder, file.usual_name) for file in self.files}
        return {key: path for key, path in paths.items() if path.is_file()}

    def build(
        self,
        paths: Mapping[str, str | Path] | None = None,
        progress: Progress = SILENT,
        loaded: Mapping[str, Any] | None = None,
    ) -> Study:
        """The study, given a path, or else the `loaded` contents, for each required key of `files`."""
        from vncore.studies.given import Files

        given = {key: Path(path) for key, path in (paths or {}).items()}
        keys = [file.key for file in self.files]
        for key in sorted(given.keys() - keys):
            raise InputError(f'"{self.key}" takes no file "{key}"; it takes {", ".join(keys) or "none"}.')
        for file in self.files:
            if file.required and file.key not in {*given, *(loaded or ())}:
                raise InputError(
                    f'"{self.key}" needs the file "{file.key}" ({file.title}), '
                    f"usually named {file.usual_name}."
                )
        files = Files(given, loaded or {}, progress)
        return replace(self.design(files), title=self.title, warnings=tuple(files.warnings))


_TRUE_SIZES = {"d1": 2, "d2": 6, "k1": 2, "k2": 6}
_TWO_CLUSTERS = {"d1": 2, "d2": 2, "k1": 2, "k2": 2, "penalty": 0.2}


def _method(key: str, name: str | None = None, /, **values: Any) -> Method:
    return replace(METHODS[key].changed(values), name=name or METHODS[key].name)


def _block_noise(m: int, rho: float) -> Scenario:
    return Scenario(f"m = {m}, ρ = {rho}", simulation.BlockModel(block_noise=m, rho=rho))


def _both_noises() -> tuple[Scenario]:
    return (
        Scenario("m = 1000 and 500 white, ρ = 0.7", simulation.BlockModel(block_noise=1000, white_noise=500)),
    )


def _model_against_degree(_: Files) -> Study:
    return Study(
        scenarios=(_block_noise(200, 0.7), _block_noise(400, 0.7), _block_noise(200, 0.9)),
        methods=(_method("model", **_TRUE_SIZES), _method("degree", **_TRUE_SIZES)),
    )


def _given_against_automatic(_: Files) -> Study:
    return Study(
        scenarios=(_block_noise(400, 0.7),),
        methods=(_method("model", "True d and K", **_TRUE_SIZES), _method("model", "Automatic d and K")),
    )


def _robust_k_means(_: Files) -> Study:
    return Study(
        scenarios=(Scenario("500 signal, 100 white", simulation.BlockModel(white_noise=100)),),
        methods=(_method("diffuse", **_TWO_CLUSTERS),),
        illustrate=True,
    )


def _two_stage(_: Files) -> Study:
    return Study(
        scenarios=_both_noises(),
        methods=(_method("two-stage", penalty=0.2, **_TRUE_SIZES), _method("none", **_TRUE_SIZES)),
    )


def _seeds(_: Files) -> Study:
    return Study(
        scenarios=_both_noises(),
        methods=tuple(
            _method("two-stage", name, seeds=seeds, penalty=0.2, **_TRUE_SIZES)
            for name, seeds in (("Two-stage, seeded", 10), ("Two-stage, seedless", 0))
        ),
    )


def _school(files: Files) -> Study:
    from vncore.simulation.pair import named_part
    from vncore.studies.given import shared_names

    facebook, friendship = files.graph("facebook"), files.graph("friendship")
    core = shared_names(facebook, friendship)
    return Study(
        scenarios=(
            Scenario(
                "Facebook core in all of Friendship", files.pair(named_part(facebook, core), friendship)
            ),
            Scenario(
                "Friendship core in all of Facebook", files.pair(named_part(friendship, core), facebook)
            ),
        ),
        methods=(METHODS["model"], METHODS["none"]),
        depth=80,
    )


def _two_scans(files: Files) -> tuple[Scenario]:
    first = files.graph("g1")
    if "left" in files.paths:
        first = files.part("left", first)
    return (Scenario("Left hemisphere in the whole brain", files.pair(first, files.graph("g2"))),)


def _brain(files: Files) -> Study:
    return Study(scenarios=_two_scans(files), methods=(METHODS["model"], _method("none", seeds=5)), runs=25)


def _brain_elbows(files: Files) -> Study:
    methods = tuple(_method("model", f"Elbow {elbow}", elbow=elbow) for elbow in (2, 1, 3))
    return Study(scenarios=_two_scans(files), methods=methods)


def _polblogs(files: Files) -> Study:
    graph = files.graph("graph")
    if "labels" in files.paths:
        graph = files.with_attributes("labels", graph)
    graph = graph.subgraph(graph.degrees.nonzero()[0])
    two_sided = [name for name, values in graph.attributes.items() if len(set(values) - {""}) == 2]
    if not two_sided:
        raise InputError(
            'No attribute of the blogs has exactly two values. Give their parties in the file "labels".'
        )
    return Study(
        scenarios=(Scenario("Resampled with 500 white", simulation.Resample(graph=graph)),),
        methods=(_method("diffuse", sphere=True, **_TWO_CLUSTERS),),
        label=two_sided[0],
    )


def _open_design(name: str, model: Callable[[Files], Any]) -> Callable[[Files], Study]:
    return lambda files: Study(
        scenarios=(Scenario(name, model(files)),), methods=(METHODS["default"], METHODS["model"]), runs=10
    )


_SCANS = (
    DataFile("g1", "the first scan, or its left hemisphere", "g1.csv"),
    DataFile("g2", "the whole second scan", "g2.csv"),
    DataFile("truth", "true pairs, if the names differ", "truth.csv", required=False),
    DataFile(
        "left", "the left hemisphere's vertices, if the first scan is whole", "left.csv", required=False
    ),
)
_ATTACKED = DataFile("graph", "the graph to attack", "g1.csv", stand_in="g1")

_ALL = (
    Preset(
        "model-vs-degree",
        "Model trimming against degree trimming",
        "The paper's three block-noise settings: no seeds against ten.",
        _model_against_degree,
    ),
    Preset(
        "automatic",
        "True against automatic d and K",
        "What model trimming loses when the dimensions and numbers of blocks are not known.",
        _given_against_automatic,
    ),
    Preset(
        "robust-k-means",
        "Robust K-means on white noise",
        "The paper's illustration: true positions, their estimates, and what the trim removes.",
        _robust_k_means,
    ),
    Preset(
        "two-stage",
        "Two-stage trimming against none",
        "Block noise and white noise together, cleaned without seeds or left alone with ten.",
        _two_stage,
    ),
    Preset(
        "seeds",
        "Two-stage trimming with and without seeds",
        "Aligning by ten seeds against aligning by block centres.",
        _seeds,
    ),
    Preset(
        "school",
        "High school friendships",
        "Students in both networks, sought in each direction.",
        _school,
        (
            DataFile("facebook", "Facebook known pairs", "Facebook-known-pairs_data_2013.csv"),
            DataFile("friendship", "reported friendships", "Friendship-network_data_2013.csv"),
        ),
    ),
    Preset(
        "brain",
        "Brain scans, with and without trimming",
        "One scan's left hemisphere sought in the whole of another: trimming against five seeds.",
        _brain,
        _SCANS,
    ),
    Preset(
        "brain-elbows",
        "Brain scans at the first three elbows",
        "How the embedding dimension affects model trimming.",
        _brain_elbows,
        _SCANS,
    ),
    Preset(
        "polblogs",
        "Political blogs",
        "Whether nominees share a blog's party after resampling and white noise.",
        _polblogs,
        (
            DataFile("graph", "links between the blogs", "polblogs.gml"),
            DataFile("labels", "each blog's party, unless the graph has it", "labels.csv", required=False),
        ),
    ),
    Preset(
        "blocks",
        "Your own grid: block model",
        "The paper's two blocks with 200 noise vertices, to vary as you like.",
        _open_design("Two blocks", lambda _: simulation.BlockModel(block_noise=200)),
    ),
    Preset(
        "dot-product",
        "Your own grid: dot product graph",
        "Latent positions without blocks, and 100 white noise vertices.",
        _open_design("Dot product", lambda _: simulation.DotProductModel(white_noise=100)),
    ),
    Preset(
        "heavy-tailed",
        "Your own grid: heavy-tailed graph",
        "Two samples of a network with hubs, the second with extra vertices.",
        _open_design("Heavy-tailed", lambda _: simulation.HeavyTailedModel()),
    ),
    Preset(
        "attack",
        "Your own graph under attack",
        "What is recovered after block contamination of a graph of yours.",
        _open_design(
            "Attacked", lambda files: simulation.Attack(graph=files.graph("graph"), pi_plus=0.1, pi_minus=0.1)
        ),
        (_ATTACKED,),
    ),
    Preset(
        "escape",
        "How much must they change to escape?",
        "Vertices of your graph drop ties and add others, more and more. How many are still found?",
        escape_study,
        (
            _ATTACKED,
            DataFile("targets", "the vertices that hide", "queries.csv", required=False, stand_in="queries"),
        ),
    ),
    Preset(
        "pair",
        "Your own pair of graphs",
        "Methods compared on two graphs whose true pairs you know.",
        _open_design("Given pair", lambda files: files.pair(files.graph("g1"), files.graph("g2"))),
        (
            DataFile("g1", "the trusted graph", "g1.csv", stand_in="g1"),
            DataFile("g2", "the other graph", "g2.csv", stand_in="g2"),
            replace(_SCANS[2], stand_in="truth"),
        ),
    ),
)
PRESETS: Mapping[str, Preset] = {preset.key: preset for preset in _ALL}
