"""Rerun the paper's experiments: print the figures of docs/paper-experiments.md and redraw its plots.

DATA holds the school files and polblogs.gml in dialects/, and the brain pair in pairs/brain_left_vs_whole/.
Without it only the simulations run.
"""

from __future__ import annotations

import argparse
import time
from pathlib import Path

from PIL import Image

from vncore.studies.figure import save_figure
from vncore.studies.presets import PRESETS
from vncore.studies.results import Estimate
from vncore.studies.runner import run_study

SIMULATIONS = ("model-vs-degree", "automatic", "robust-k-means", "two-stage", "seeds")
DATA_FOLDERS = {
    "school": "dialects",
    "brain": "pairs/brain_left_vs_whole",
    "brain-elbows": "pairs/brain_left_vs_whole",
    "polblogs": "dialects",
}
QUOTED = ("hits@1", "hits@20", "trim precision", "trim recall", "precision@50")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", nargs="?", type=Path, metavar="DATA")
    parser.add_argument("--only", action="append", choices=[*SIMULATIONS, *DATA_FOLDERS], help="one preset")
    parser.add_argument("--workers", type=int, default=1, help="the results do not depend on it")
    parser.add_argument(
        "--images", type=Path, default=Path(__file__).resolve().parents[1] / "docs" / "images"
    )
    arguments = parser.parse_args()
    for key in arguments.only or [*SIMULATIONS, *DATA_FOLDERS]:
        preset, began = PRESETS[key], time.perf_counter()
        if preset.files and arguments.data is None:
            print(f"\n{key}: skipped, for want of DATA")
            continue
        files = preset.find_files(arguments.data / DATA_FOLDERS[key]) if preset.files else {}
        result = run_study(preset.build(files), workers=arguments.workers)
        image = arguments.images / f"paper-{key}.png"
        save_figure(image, result.panels())
        Image.open(image).convert("RGB").quantize(64).save(image, optimize=True)
        lines = [_line(estimate) for estimate in result.summary() if estimate.measure.startswith(QUOTED)]
        print(
            f"\n{key} ({time.perf_counter() - began:.0f} s)", *lines, *result.warnings, sep="\n", flush=True
        )


def _line(estimate: Estimate) -> str:
    scenario, measure, method, mean, low, high, runs = estimate
    return f"{scenario} | {measure} | {method} | {mean:.3f} ({low:.3f} to {high:.3f}) | {runs} runs"


if __name__ == "__main__":
    main()
