"""Time our kernel beside its peers, and across models and sizes. Prints Markdown.

Each case runs in a fresh process; the first compiles the kernel. Run nothing else meanwhile.
"""

import json
import os
import platform
import resource
import subprocess
import sys
import tempfile
import time
from importlib.metadata import version
from pathlib import Path

from machine import processor

# Of the standard cell, from `concealed-voter exact`.
EXACT_MEAN, EXACT_SD = 8935.0825832, 6528.2908277
PEER_RUNS = 100  # the cost per event does not depend on it, as these have no lanes to fill
PEERS = {
    "concealed-voter": ("kernel", {}, 1000),
    "scalar numba direct method": ("scalar_numba", {}, PEER_RUNS),
    "rebop, mass action, dense": ("rebop_solver", {}, PEER_RUNS),
    "rebop, mass action, sparse": ("rebop_solver", {"sparse": True}, PEER_RUNS),
    "rebop, six rate formulas": ("rebop_solver", {"formulas": True}, PEER_RUNS // 4),
    "GillesPy2, C++ solver": ("gillespy2_solver", {}, PEER_RUNS),
}
# Cells beside the standard one: (parameters, runs, threads).
VARIATIONS = {
    "CVM": ({}, 1000, 1),
    "CVM, two threads": ({}, 1000, 2),
    "TLVM": ({"model": "tlvm"}, 1000, 1),
    "BVM": ({"model": "bvm"}, 1000, 1),
    "CVM, ten times the runs": ({}, 10_000, 1),
    "CVM, N = 100": ({"agents": 100}, 100_000, 1),
    "CVM, N = 100, ten times the runs": ({"agents": 100}, 1_000_000, 1),
    "CVM, N = 10,000": ({"agents": 10_000}, 250, 1),
    "CVM, 64-bit path (e = 1.2345e-7)": ({"e": 1.2345e-7}, 2000, 1),
    "CVM, stiff path (e = i = 10⁴)": ({"e": 1e4, "i": 1e4}, 200, 1),
}


def measure(simulator, options, parameters, runs, check):
    """In the child: start-up, then the timed runs, then a sharper check of the answer at N = 20."""
    began = time.perf_counter()
    import peers
    from concealed_voter import exact, make_cell
    from concealed_voter.simulation.estimates import estimate

    prepare, cell = getattr(peers, simulator), make_cell(**parameters)
    run = prepare(cell, **options)
    # Compile by a start that is over at once.
    if simulator in ("kernel", "scalar_numba"):
        prepare(make_cell(**parameters | {"external": 0, "internal": 0}), **options)(2, 1)
    ready = time.perf_counter()
    sample = run(runs, 1)
    seconds = time.perf_counter() - ready
    peak = max(resource.getrusage(who).ru_maxrss for who in (0, resource.RUSAGE_CHILDREN))
    result = estimate(sample)
    row = {"start_up": ready - began, "ns": 1e9 * seconds / result.events, "seconds": seconds}
    row |= {"megabytes": peak / 1024, "mean": result.mean, "se": result.mean_se}
    if check:
        small = make_cell(agents=20)
        result = estimate(prepare(small, **options)(10_000, 1))
        row["z_small"] = (result.mean - exact(small).mean) / result.mean_se
        row["z"] = (row["mean"] - EXACT_MEAN) / (EXACT_SD / runs**0.5)
    return row


def in_child(cache, *arguments):
    # GillesPy2 looks for SCons on the PATH.
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    env = os.environ | {"NUMBA_CACHE_DIR": cache, "OPENBLAS_NUM_THREADS": "1", "PATH": path}
    command = [sys.executable, __file__, json.dumps(arguments)]
    return json.loads(subprocess.run(command, env=env, stdout=subprocess.PIPE, check=True).stdout)


def main(cache):
    packages = ", ".join(f"{p} {version(p)}" for p in ("numba", "numpy", "rebop", "gillespy2"))
    print(
        f"{processor()}, {os.cpu_count()} cores; Python {platform.python_version()}, {packages}\n"
    )
    print("| Simulator | Runs | ns per event | Over ours | Start-up (s) | Peak MB ", end="")
    print("| Mean | z | z at N = 20 |\n|---" + "|--:" * 8 + "|")
    rows = {}
    for name, (simulator, options, runs) in PEERS.items():
        row = rows[name] = in_child(cache, simulator, options, {}, runs, True)
        ratio = row["ns"] / rows["concealed-voter"]["ns"]
        print(
            f"| {name} | {runs} | {row['ns']:.3g} | {ratio:.0f} | {row['start_up']:.1f} "
            f"| {row['megabytes']:.0f} | {row['mean']:.0f} ± {row['se']:.0f} "
            f"| {row['z']:+.1f} | {row['z_small']:+.1f} |",
            flush=True,
        )

    print("\n| Cell | Runs | Seconds | ns per event | Relative speed | Start-up (s) | Peak MB |")
    print("|---" + "|--:" * 6 + "|")
    timed = {}
    for name, (parameters, runs, threads) in VARIATIONS.items():
        row = timed[name] = in_child(cache, "kernel", {"threads": threads}, parameters, runs, False)
        print(
            f"| {name} | {runs:,} | {row['seconds']:.1f} | {row['ns']:.3g} "
            f"| {timed['CVM']['ns'] / row['ns']:.2f} | {row['start_up']:.1f} "
            f"| {row['megabytes']:.0f} |",
            flush=True,
        )
    if wrong := [n for n, row in rows.items() if max(abs(row["z"]), abs(row["z_small"])) > 4]:
        sys.exit(f"These disagree with the exact mean: {', '.join(wrong)}")


if __name__ == "__main__":
    if len(sys.argv) > 1:
        print(json.dumps(measure(*json.loads(sys.argv[1]))))
    else:
        with tempfile.TemporaryDirectory() as folder:
            main(folder)
