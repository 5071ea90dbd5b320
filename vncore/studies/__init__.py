"""Paired Monte Carlo comparisons of methods.

`design` says what to run and `presets` holds the paper's designs. `runner` spreads the `trials` over
local `executors` or a `cluster`, `results` summarises them, `series` lays them out as plain data and
`figure` draws that.
"""
