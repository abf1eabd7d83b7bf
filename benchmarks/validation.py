"""Hold the kernel to the exact solver with far more runs than the tests afford. Prints Markdown."""

import math
import os
import sys

from concealed_voter import exact, make_cell, simulate
from concealed_voter.simulation.lockstep.arithmetic import choose_arithmetic

CASES = {
    "CVM, N = 20": ({"agents": 20}, 10**7),
    "TLVM, N = 20": ({"model": "tlvm", "agents": 20}, 10**7),
    "BVM, N = 20": ({"model": "bvm", "agents": 20, "external": 0.3}, 10**7),
    "CVM, N = 1000": ({}, 10**5),
    "CVM, N = 20, e/i = 10⁴": ({"agents": 20, "e": 1, "i": 1e-4, "internal": 0.3}, 10**4),
    "CVM, N = 20, e = 1.2345e-7": ({"agents": 20, "e": 1.2345e-7, "internal": 0.3}, 10**6),
    "CVM, N = 20, e = i = 10⁴": ({"agents": 20, "e": 1e4, "i": 1e4, "internal": 0.3}, 10**6),
}

print("| Cell | Path | Runs | Mean | Exact mean | z of mean | z of σ | z of P(red) |")
print("|---|---" + "|--:" * 6 + "|")
worst = 0.0
for name, (parameters, runs) in CASES.items():
    cell = make_cell(**parameters)
    result, truth = simulate(cell, runs=runs, threads=os.cpu_count()), exact(cell)
    scores = [
        (getattr(result, key) - getattr(truth, key)) / getattr(result, f"{key}_se")
        for key in ("mean", "sd", "p_red")
    ]
    worst = max(worst, *map(abs, scores))
    arithmetic = choose_arithmetic(cell)
    decimals = max(0, 1 - math.floor(math.log10(result.mean_se)))
    print(
        f"| {name} | {'stiff' if arithmetic.stiff else f'{arithmetic.bits}-bit'} | {runs:,} "
        f"| {result.mean:.{decimals}f} ± {result.mean_se:.{decimals}f} | {truth.mean:.{decimals}f} "
        f"| {' | '.join(f'{z:+.1f}' for z in scores)} |",
        flush=True,
    )
sys.exit("A result is more than four standard errors off." if worst > 4 else 0)
