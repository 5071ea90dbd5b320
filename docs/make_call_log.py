"""Invents the files for worked-case.md: python docs/make_call_log.py FOLDER

150 people call their contacts through January and February. On 1 February every line gets a new
code, a few people leave and others arrive. One person also changes their contacts, in order to hide.
"""

import csv
import sys
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

PEOPLE, LEAVING, ARRIVING, CIRCLES = 150, 6, 10, 8
ORDINARY, HIDING, GONE = 0, 1, 2  # the three subjects; the leavers are GONE and those who follow
MONTHS = {"A": datetime(2025, 1, 1), "B": datetime(2025, 2, 1)}


def contacts(rng):
    """How often each person calls each other one in a month. Most contacts are within a circle."""
    size = PEOPLE + ARRIVING
    circle, sociable = np.arange(size) % CIRCLES, rng.lognormal(0, 0.4, size)
    sociable[[ORDINARY, HIDING, GONE]] = 2.5
    chance = np.where(circle[:, None] == circle, 0.25, 0.02) * np.outer(sociable, sociable)
    tied = np.triu(rng.random((size, size)) < chance, 1)
    return (tied | tied.T) * rng.lognormal(0, 0.8, (size, size))


def after_hiding(rates, rng):
    """HIDING drops a third of their contacts, and calls twice as many strangers as they had contacts."""
    rates, known = rates.copy(), np.flatnonzero(rates[HIDING])
    dropped = rng.choice(known, len(known) // 3, replace=False)
    added = rng.choice(np.setdiff1d(np.arange(len(rates)), [*known, HIDING]), 2 * len(known), replace=False)
    rates[HIDING, dropped] = rates[dropped, HIDING] = 0
    rates[HIDING, added] = 3
    return rates


def write(path, header, rows):
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([header, *sorted(rows)])


def main(folder):
    rng, size = np.random.default_rng(1), PEOPLE + ARRIVING
    usual = contacts(rng)
    rates = {"A": usual, "B": after_hiding(usual, rng)}
    present = {"A": np.arange(PEOPLE), "B": np.setdiff1d(np.arange(size), GONE + np.arange(LEAVING))}
    codes = {"A": np.arange(size), "B": rng.permutation(size)}
    home, born = rng.integers(12, size=size), rng.integers(1950, 2005, size)
    calls, lines = [], {month: [] for month in MONTHS}

    def code(month, person):
        return f"{month}{codes[month][person] + 1:03}"

    for month, start in MONTHS.items():
        here = present[month]
        counts = rng.poisson(rates[month][np.ix_(here, here)])
        for caller, callee in here[np.argwhere(counts).repeat(counts[counts > 0], axis=0)]:
            time = start + timedelta(minutes=int(rng.integers(28 * 24 * 60)))
            calls.append((f"{time:%Y-%m-%d %H:%M}", code(month, caller), code(month, callee)))
        for person in here:  # One record in ten has the wrong district, and one in ten lacks the year.
            district = home[person] if rng.random() > 0.1 else rng.integers(12)
            lines[month].append(
                (code(month, person), f"D{district + 1}", born[person] if rng.random() > 0.1 else "")
            )
    stayed = np.intersect1d(present["A"], present["B"])
    folder.mkdir(parents=True, exist_ok=True)
    write(folder / "calls.csv", ("time", "caller", "callee"), calls)
    for month, name in (("A", "january.csv"), ("B", "february.csv")):
        write(folder / name, ("line", "district", "born"), lines[month])
    write(folder / "truth.csv", ("g1", "g2"), ((code("A", each), code("B", each)) for each in stayed))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
