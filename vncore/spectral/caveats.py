"""What the analyst should know about a run: its fallbacks, approximations and close calls."""

from __future__ import annotations

from collections.abc import Iterator

from vncore.graph import Graph
from vncore.settings import Settings
from vncore.spectral.clustering import SAMPLE_SIZE
from vncore.spectral.results import Embedding, SpectralRun
from vncore.spectral.trimming.degree import is_large

SKETCH = (
    "To save time on networks this large, the embeddings and blocks are approximate. The ranking does not "
    "use them. Choose a trim by name to compute them in full."
)


def list_caveats(run: SpectralRun, cleaned: Embedding, g2: Graph, settings: Settings) -> Iterator[str]:
    """Warnings for a finished run, in which `cleaned` is the embedding of the trimmed G2."""
    yield from _fallbacks(run, cleaned, settings)
    yield from _about_blocks(run, settings)
    yield from [SKETCH] if run.sketch else _approximations(run, cleaned, g2)


def _fallbacks(run: SpectralRun, cleaned: Embedding, settings: Settings) -> Iterator[str]:
    for label, embedding in (("G1", run.embedding1), ("What is kept of G2", cleaned)):
        if not embedding.scree.any():
            yield f"{label} has no edges, so positions cannot tell its vertices apart."
    if run.trim in ("degree", "none") and not settings.seeds:
        yield (
            f'The paper aligns trim "{run.trim}" with seeds. None were given, so the graphs were '
            "aligned by their block centres instead."
        )
    if settings.block_match is not None and run.matching is None:
        yield "The chosen block match was not used: with this trim, the seeds align the graphs."
    if settings.keep_blocks and run.model is None:
        yield "The blocks chosen for keeping were not used: this trim does not remove blocks."


def _about_blocks(run: SpectralRun, settings: Settings) -> Iterator[str]:
    if run.model and run.model.clustering.automatic and run.model.clustering.count == run.clustering1.count:
        yield (
            f"G2 was given the fewest blocks allowed, as many as G1 has ({run.clustering1.count}), "
            "so no block was left over to trim."
        )
    if (
        run.clustering1.automatic
        and run.clustering1.count == settings.k2
        and run.trim not in ("degree", "none")
    ):
        yield f"G1 was allowed no more blocks than the {settings.k2} set for G2."
    if run.matching is None or settings.block_match is not None:
        return
    if run.matching.near_ties > 1:
        yield "Several block matches fit almost equally well; block sizes and degrees decided between them."
    if not run.matching.exact:
        yield (
            f"Matching {len(run.matching.b1)} blocks among {len(run.matching.b2)} was too large to finish "
            "exactly. The match is the best that a heuristic search found."
        )


def _approximations(run: SpectralRun, cleaned: Embedding, g2: Graph) -> Iterator[str]:
    embeddings = [run.embedding1, run.embedding2, cleaned, *([run.model.embedding] if run.model else [])]
    if not all(embedding.converged for embedding in embeddings):
        yield "The embedding is approximate: some of its dimensions are too alike to separate fully."
    clustered = len(run.embedding1.positions) + int(run.kept.sum())
    if max(clustered, g2.vertex_count if run.model or run.diffuse else 0) > SAMPLE_SIZE:
        yield f"Clusters are approximate: they were fitted to a random sample of {SAMPLE_SIZE:,} vertices."
    if run.degree and is_large(g2):
        yield "The degree trim is approximate: G2 is large, so it was clustered once, not once for each trim."
