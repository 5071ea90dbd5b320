"""Fits vncore/refinement/confidence/calibration.json on simulated pairs. Rerun it when the search changes."""

from __future__ import annotations

import argparse
import json
import pickle
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from harness import print_row
from simulated_pairs import FAMILIES, Case, random_case
from sklearn.neural_network import MLPClassifier

from vncore import InputError
from vncore.ordering import in_canonical_order
from vncore.refinement.confidence import calibration
from vncore.refinement.confidence.belief import candidate_lists, standing_for
from vncore.refinement.confidence.ensemble import FOLDS, HOPELESS_BELOW, Ensemble, fold_count
from vncore.refinement.confidence.examination import Examiner
from vncore.refinement.confidence.lookalikes import Lookalikes
from vncore.refinement.confidence.signs import signs_of
from vncore.refinement.inputs import Inputs
from vncore.refinement.refine import search_and_test
from vncore.refinement.search.groups.place import is_group
from vncore.runtime.progress import SILENT
from vncore.spectral.procedure import run_spectral

TARGET = Path(calibration.__file__).with_suffix(".json")
ROWS_PER_PAIR, NETWORKS, HIDDEN, PENALTY = 400, 8, 40, 0.02
BLUR = 0.12
TESTED_EVERY = 5  # Every fifth pair is kept out of a first fit, to test it.


def searched(number: int) -> tuple[Case, Ensemble] | None:
    """One simulated pair after the search. None if the calibration does not apply to it."""
    try:
        case = random_case(number)
        case = replace(case, g1=in_canonical_order(case.g1, "G1"), g2=in_canonical_order(case.g2, "G2"))
        inputs = Inputs(case.g1, case.g2, case.settings)
        if min(case.g1.edge_count, case.g2.edge_count) < 10 or is_group(inputs.problem):
            return None
        run = run_spectral(case.g1, case.g2, replace(case.settings, trim="model"), SILENT, inputs.cache)
    except InputError:
        return None
    search, rivals, ensemble = search_and_test(inputs, run, SILENT)
    # Between rival readings the first is right by luck, which the readings' shares account for.
    if search.inputs.idle or (rivals and ensemble.stability > HOPELESS_BELOW):
        return None
    return case, with_terms(ensemble, ())  # Pair terms cannot be pickled, and are soon refitted.


def with_terms(ensemble: Ensemble, terms: tuple) -> Ensemble:
    return replace(ensemble, fit=replace(ensemble.fit, model=replace(ensemble.fit.model, terms=terms)))


def examples(case: Case, ensemble: Ensemble) -> dict:
    """The signs and the outcome of each open vertex."""
    g1, g2, inputs = case.g1, case.g2, Inputs(case.g1, case.g2, case.settings)
    if inputs.problem.terms:
        ensemble = with_terms(ensemble, inputs.problem.fitted(ensemble.fit.matches).terms)
    lists = candidate_lists(inputs, ensemble, Lookalikes.of(inputs, ensemble.fit.model))
    examiner = Examiner(inputs.problem, ensemble.fit.model, ensemble.chances, inputs.swapped)
    true = np.array([g2.index[case.truth[name]] if name in case.truth else -1 for name in g1.names])
    found = (lists.candidates == true[:, None]) & (lists.chances > 0)
    outcomes = np.where(found.any(axis=1), calibration.outcome_of(found.argmax(axis=1)), calibration.DEEPER)
    outcomes[true < 0] = calibration.ABSENT
    rows = ~inputs.pins.closed_rows
    signs = {name: values[rows] for name, values in signs_of(inputs, ensemble, examiner, lists).items()}
    hidden, places = ensemble.places(inputs.pins.known)
    return {
        "kind": case.kind,
        "signs": signs,
        "outcomes": outcomes[rows],
        "folds": fold_count(inputs.problem),
        "hidden": calibration.outcome_of(places),
        "standing": standing_for(inputs, hidden)[rows],
    }


def examples_of(folder: Path | None, number: int) -> dict | None:
    path = folder and folder / f"{number}.pickle"
    found = pickle.loads(path.read_bytes()) if path and path.exists() else searched(number)
    if path and not path.exists():
        path.write_bytes(pickle.dumps(found))
    return found and examples(*found)


def fit(pairs: list[dict]) -> dict:
    """Several networks, each on its own sample of every pair's vertices. Their log odds are averaged."""
    names, networks = list(pairs[0]["signs"]), []
    every = np.concatenate([np.column_stack(list(pair["signs"].values()))[:ROWS_PER_PAIR] for pair in pairs])
    centre, scale = every.mean(axis=0).round(4), every.std(axis=0).round(4)
    of_run = np.array([all(np.ptp(pair["signs"][name]) == 0 for pair in pairs) for name in names])
    for seed in range(NETWORKS):
        rng, tables, outcomes = np.random.default_rng(seed), [], []
        for pair in pairs:
            rows = rng.permutation(len(pair["outcomes"]))[:ROWS_PER_PAIR]
            tables.append(np.column_stack([pair["signs"][name][rows] for name in names]))
            outcomes.append(pair["outcomes"][rows])
        table = (np.concatenate(tables) - centre) / scale
        # A sign of the whole run is blurred, or the network would learn to know each pair by it.
        table += BLUR * of_run * rng.standard_normal(table.shape)
        model = MLPClassifier(
            (HIDDEN,),
            "tanh",
            alpha=PENALTY,
            batch_size=512,
            learning_rate_init=0.004,
            tol=3e-4,
            n_iter_no_change=6,
            random_state=seed,
        )
        model.fit(table.astype(np.float32), np.concatenate(outcomes))
        parts = zip(
            ("hidden", "output", "hidden_bias", "output_bias"),
            (*model.coefs_, *model.intercepts_),
            strict=True,
        )
        networks.append({name: values.astype(float).round(3).tolist() for name, values in parts})
    fitted = {"signs": names, "centre": centre.tolist(), "scale": scale.tolist(), "networks": networks}
    return fitted | {"handicap": handicap(fitted, pairs)}


def handicap(fitted: dict, pairs: list[dict]) -> list[float]:
    """How much worse hidden known pairs fare than the final lists' vertices, in log odds of each outcome."""
    tested = [pair for pair in pairs if len(pair["hidden"]) and pair["folds"] == FOLDS]
    chances = [calibration.outcome_chances(pair["signs"], fitted) for pair in tested]
    weights = [
        pair["standing"] * (1 - each[:, calibration.ABSENT])
        for pair, each in zip(tested, chances, strict=True)
    ]
    weights = [each * len(pair["hidden"]) / each.sum() for pair, each in zip(tested, weights, strict=True)]
    odds, outcomes = (
        np.log(np.concatenate(chances)[:, : calibration.ABSENT]),
        np.concatenate([p["hidden"] for p in tested]),
    )
    return calibration.likeliest_shifts(odds, np.concatenate(weights), outcomes).round(3).tolist()


def report(fitted: dict, pairs: list[dict]) -> None:
    print_row("Kind", "Pairs", "Mean error of a pair's confidence", "Confident", "Of them right")
    for kind in sorted({pair["kind"] for pair in pairs}):
        chosen = [pair for pair in pairs if pair["kind"] == kind]
        firsts = [calibration.outcome_chances(pair["signs"], fitted)[:, 0] for pair in chosen]
        right = [pair["outcomes"] == 0 for pair in chosen]
        error = np.mean([abs(first.mean() - hits.mean()) for first, hits in zip(firsts, right, strict=True)])
        confident = np.concatenate(right)[np.concatenate(firsts) >= 0.9]
        print_row(
            kind,
            len(chosen),
            f"{error:.3f}",
            len(confident),
            f"{confident.mean():.3f}" if len(confident) else "–",
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--keep", type=Path, help="a folder of your own that keeps each pair's search for a refit"
    )
    arguments = parser.parse_args()
    with ProcessPoolExecutor() as pool:
        pairs = list(filter(None, pool.map(partial(examples_of, arguments.keep), range(len(FAMILIES)))))
    report(fit([pair for place, pair in enumerate(pairs) if place % TESTED_EVERY]), pairs[::TESTED_EVERY])
    TARGET.write_text(json.dumps(fit(pairs), separators=(",", ":")) + "\n", encoding="utf-8")
    print(f"Fitted on {len(pairs)} pairs, and written to {TARGET.name}.")


if __name__ == "__main__":
    main()
