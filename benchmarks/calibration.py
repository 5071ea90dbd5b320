"""Whether the confidence is honest on real pairs, none of which played a part in fitting it.

Prints the tables of docs/benchmarks.md, and ends with the requirements that were missed.
"""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from harness import IMAGES, REAL_PAIRS, add_only, is_wanted, print_row, read_pair
from matplotlib.figure import Figure

import vncore
from vncore.io import read_pairs
from vncore.settings import Pair
from vncore.simulation import Overlap, SimulatedPair
from vncore.simulation.draft import disguised

CONFIDENT = 0.9
DEPTHS = (1, 5, 20)
RICH_PAIRS = (
    "celegans_growth",
    "mice",
    "drosophila_directed",
    "copenhagen",
    "workplace",
    "phone_email",
    "foursquare_twitter",
    "flights",
    "airlines_airports",
    "dbp15k_fr_en",
)
# Right confident nominees of version 0.1.0 on the seedless pairs, of which nine tenths must remain.
SURE_BEFORE = {
    "enron": 72,
    "brain_left_vs_whole": 289,
    "brain_retest": 599,
    "drosophila": 420,
    "yeast": 525,
    "acm_dblp": 2208,
}
UNRELATED = (
    ("enron", "celegans"),
    ("yeast", "brain_retest"),
    ("drosophila", "yeast"),
    ("celegans", "school_friendship_core"),
)
CHECKED_PAIRS = (
    "rich/workplace",
    "rich/copenhagen",
    "pairs/school_facebook_core",
    "pairs/school_friendship_core",
    "pairs/enron",
)


@dataclass(frozen=True)
class Run:
    """The open vertices that the truth lists, and the confidence of those that it does not."""

    result: vncore.Result
    confidence: np.ndarray
    ranks: np.ndarray
    unlisted: np.ndarray

    @classmethod
    def of(cls, pair: SimulatedPair, **settings: object) -> Run:
        result = vncore.nominate(pair.g1, pair.g2, **settings)
        scored, known = vncore.evaluate(result, pair.truth), dict(result.settings.seeds)
        firsts = {row.query: row.confidence for row in result.nominations(top=1) if row.query not in known}
        confidence = np.array([firsts.pop(a) for a, _ in scored.pairs])
        return cls(result, confidence, np.asarray(scored.ranks), np.array(list(firsts.values())))

    def hits(self, depth: int) -> float:
        return float((self.ranks <= depth).mean())

    @property
    def expected(self) -> tuple[float, float, float]:
        hits = self.result.findings.expected_hits
        return hits.first, hits.five, hits.twenty

    @property
    def sure(self) -> np.ndarray:
        """Whether each confident first nominee is right."""
        return self.ranks[self.confidence >= CONFIDENT] == 1


def a_fifth(folder: Path, pair: SimulatedPair) -> list[Pair]:
    if (folder / "seeds.csv").exists():
        return list(read_pairs(folder / "seeds.csv").pairs)
    truth = sorted((a, b) for a, b in pair.truth if a in pair.g1.index and b in pair.g2.index)
    return [truth[i] for i in np.random.default_rng(0).choice(len(truth), len(truth) // 5, replace=False)]


def shortfalls(name: str, run: Run) -> Iterator[str]:
    verdict, seeded = run.result.verdict.level, bool(run.result.settings.seeds)
    if (~run.sure).sum() > 3 + 0.1 * len(run.sure):
        yield f"{run.sure.mean():.0%} of the confident nominees are right"
    if verdict == "strong" and run.hits(1) < 0.5:
        yield "it is strong, and mostly wrong"
    if seeded or verdict != "none":
        if abs(run.confidence.mean() - run.hits(1)) > 0.08:
            yield f"the mean confidence is {run.confidence.mean():.2f}, and hits@1 {run.hits(1):.2f}"
        for depth, expected in zip(DEPTHS, run.expected, strict=True):
            if abs(expected - run.hits(depth)) > 0.1:
                yield f"hits@{depth} is {run.hits(depth):.2f}, against {expected:.2f} expected"
    if run.result.findings.readings and run.hits(1) < 0.9 and name == "celegans_growth" and run.hits(3) < 0.8:
        yield f"hits@3 is {run.hits(3):.2f} between the readings"
    if not seeded and run.sure.sum() < 0.9 * SURE_BEFORE.get(name, 0):
        yield f"{run.sure.sum()} confident nominees are right, against {SURE_BEFORE[name]} before"


def real_pairs(data: Path, only: list[str], images: Path) -> Iterator[str]:
    print_row(
        "Pair",
        "Known",
        "Verdict",
        "hits@1",
        "Mean confidence",
        "hits@5, 20",
        "Expected at 1, 5, 20",
        "Confident",
        "Wrong",
        "Not in the truth",
    )
    runs = []
    for folder in [*(data / "pairs" / n for n in REAL_PAIRS), *(data / "rich" / n for n in RICH_PAIRS)]:
        for known in ("none", "a fifth"):
            if not is_wanted(f"real {folder.name} {known}", only):
                continue
            pair = read_pair(folder)
            runs.append(run := Run.of(pair, seeds=a_fifth(folder, pair) if known != "none" else ()))
            verdict = run.result.verdict.level + (", readings" if run.result.findings.readings else "")
            figures = [
                f"{run.hits(1):.3f}",
                f"{run.confidence.mean():.2f}",
                f"{run.hits(5):.2f}, {run.hits(20):.2f}",
            ]
            counts = len(run.sure), (~run.sure).sum(), (run.unlisted >= CONFIDENT).sum()
            print_row(
                folder.name, known, verdict, *figures, ", ".join(f"{e:.2f}" for e in run.expected), *counts
            )
            yield from (f"{folder.name}, {known} known: {words}" for words in shortfalls(folder.name, run))
    if runs:
        sure = np.concatenate([run.sure for run in runs])
        print(f"In all, {len(sure):,} first nominees are confident, and {sure.mean():.1%} of them are right.")
    if not only:
        draw_reliability(runs, images / "reliability.png")


def missing_counterparts(data: Path, draws: int) -> Iterator[str]:
    """Two unweighted samples of one graph's edges, in each of which a fifth of the vertices are its own."""
    print_row("Sampled from", "hits@1", "Without a counterpart", "Of them confident")
    lone = sure = 0
    for name in ("drosophila", "brain_retest", "yeast", "polblogs"):
        graph, runs = vncore.read_graph(data / "pairs" / name / "g1.csv", weight="none"), []
        for draw in range(draws):
            rng = np.random.default_rng([12, draw])
            runs.append(Run.of(Overlap(graph=disguised(graph, "a", rng)[0], shared=0.8, known=0).sample(rng)))
        unlisted = np.concatenate([run.unlisted for run in runs])
        lone, sure = lone + len(unlisted), sure + (unlisted >= CONFIDENT).sum()
        print_row(
            name,
            f"{np.mean([run.hits(1) for run in runs]):.3f}",
            len(unlisted),
            (unlisted >= CONFIDENT).sum(),
        )
    if sure >= 0.01 * lone:
        yield f"{sure / lone:.1%} of the vertices without a counterpart get a confident nominee"


def unrelated(data: Path) -> Iterator[str]:
    print_row("G1 of", "G2 of", "Verdict")
    for first, second in UNRELATED:
        verdict = vncore.nominate(
            data / "pairs" / first / "g1.csv", data / "pairs" / second / "g2.csv"
        ).verdict
        print_row(first, second, verdict.level)
        if verdict.level != "none":
            yield f"{first} against {second} is {verdict.level}"


def checking(data: Path, draws: int) -> Iterator[str]:
    """From five known pairs, an analyst looks up fifteen more counterparts, five at a time."""
    print_row("Pair", "hits@1 before", "After following check_next", "After checking at random")
    gains = []
    for name in CHECKED_PAIRS:
        pair, hits = read_pair(data / name), []
        truth = {a: b for a, b in sorted(pair.truth) if a in pair.g1.index and b in pair.g2.index}
        for draw in range(draws):
            rng = np.random.default_rng([13, draw])
            first = Run.of(
                pair, seeds=[(a, truth[a]) for a in rng.choice(list(truth), 5, replace=False).tolist()]
            )
            ends = [after_checks(pair, truth, first, chooser) for chooser in (None, rng)]
            # Both are scored on the same vertices: those that neither looked up.
            looked_up = {a for run in ends for a, _ in run.result.settings.seeds}
            rest = [(a, b) for a, b in truth.items() if a not in looked_up]
            hits.append([(run.result.ranks(rest) == 1).mean() for run in (first, *ends)])
        print_row(Path(name).name, *(f"{mean:.3f}" for mean in np.mean(hits, axis=0)))
        gains.append(np.mean(hits, axis=0)[1] - np.mean(hits, axis=0)[2])
    if np.mean(gains) <= 0:
        yield "following check_next is no better than checking at random"


def after_checks(
    pair: SimulatedPair, truth: dict[str, str], run: Run, rng: np.random.Generator | None
) -> Run:
    for _ in range(3):
        known = dict(run.result.settings.seeds)
        chosen = [a for a, _ in run.result.findings.check_next]
        if rng:
            chosen = rng.choice(sorted(set(pair.g1.names) - set(known)), len(chosen), replace=False).tolist()
        run = Run.of(pair, seeds=known | {a: truth[a] for a in chosen if a in truth})
    return run


def draw_reliability(runs: list[Run], path: Path) -> None:
    confidence, right = (
        np.concatenate([r.confidence for r in runs]),
        np.concatenate([r.ranks == 1 for r in runs]),
    )
    bins = np.minimum((confidence * 10).astype(int), 9)
    points = np.array(
        [(confidence[bins == b].mean(), right[bins == b].mean(), (bins == b).sum()) for b in np.unique(bins)]
    )
    axes = Figure(figsize=(5, 4.4), layout="constrained").subplots()
    axes.plot([0, 1], [0, 1], color="0.6", linestyle="--", label="Perfect")
    axes.plot(points[:, 0], points[:, 1], "o-", color="#0072b2", label="Measured, with counts")
    for stated, seen, count in points:
        axes.annotate(
            f"{count:,.0f}", (stated, seen), xytext=(5, -11), textcoords="offset points", fontsize=8
        )
    axes.set(
        xlabel="Confidence of the first nominee",
        ylabel="Share that are right",
        xlim=(0, 1.12),
        ylim=(-0.06, 1.02),
    )
    axes.legend(frameon=False)
    axes.figure.savefig(path, dpi=110)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, metavar="DATA", help="holds pairs/ and rich/")
    parser.add_argument("--draws", type=int, default=2)
    parser.add_argument("--images", type=Path, default=IMAGES)
    add_only(parser)
    arguments = parser.parse_args()
    data, only = arguments.data, arguments.only
    tables = {
        "missing": missing_counterparts(data, arguments.draws),
        "unrelated": unrelated(data),
        "checking": checking(data, arguments.draws),
    }
    missed = [
        *real_pairs(data, only, arguments.images),
        *(words for name, table in tables.items() if is_wanted(name, only) for words in table),
    ]
    print("\n".join(f"Missed: {words}." for words in missed) or "Every requirement is met.")
    return int(bool(missed))


if __name__ == "__main__":
    sys.exit(main())
