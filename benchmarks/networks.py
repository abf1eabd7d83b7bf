"""Time the network methods on one core, and print Markdown tables. It takes a few minutes.

A peer that is not installed is left out; graph-tool is looked for in the system's Python too.
Compilation is left out; preparing a method's arrays is not.
`--against COMMIT` also times an earlier commit.
"""

import argparse
import itertools
import json
import math
import os
import platform
import subprocess
import sys
import tempfile
import time
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

import numpy as np

import network_speeds
from concealed_voter import make_cell, make_network_cell, simulate, simulate_network
from concealed_voter.model.parameters import METHODS
from machine import processor, unpack

HERE = Path(__file__).parent
CHECK = 2.0  # the time at which a peer's mean opinion is held to the model's


def timed(function, *arguments, **options):
    begun = time.perf_counter()
    result = function(*arguments, **options)
    return result, time.perf_counter() - begun


def print_table(title, header, rows):
    print(f"\n### {title}\n")
    for row in [header, ["---"] * len(header), *rows]:
        print(f"| {' | '.join(row)} |")


def as_voter_model(cell):
    """The peers update all nodes at one rate, and copy along an edge that is chosen uniformly.

    So the CVM at (1, 1/4, 1/16) needs a node for each place, the rate 5/4, and repeated edges: four
    to each neighbour for each one to her own internal opinion, and 19 idle ones for each back.
    """
    graph, outer = cell.graph, np.arange(cell.agents)
    inner = outer + cell.agents
    edges = [(graph.tails, graph.neighbours)]
    if cell.model == "cvm":
        edges = (
            edges * 4 + [(graph.tails, inner[graph.tails]), (inner, outer)] + [(inner, inner)] * 19
        )
    takers, givers = map(np.concatenate, zip(*edges, strict=True))
    rate = 1.25 if cell.model == "cvm" else 1
    return {"takers": takers, "givers": givers, "rate": rate, "start": cell.start.astype(int)}


def python_with(module):
    for python in filter(os.path.exists, (sys.executable, "/usr/bin/python3")):
        if not subprocess.run([python, "-c", f"import {module}"], capture_output=True).returncode:
            return python
    print(f"\n{module} is not installed, so it is left out.")
    return None


def speeds_of(root):
    env = os.environ | {"PYTHONPATH": str(root / "workflow/src")}
    return json.loads(
        subprocess.check_output([sys.executable, HERE / "network_speeds.py"], env=env)
    )


def beside_the_peers(scratch, commit):
    pythons = {"graph-tool": python_with("graph_tool"), "SPoNet": python_with("sponet")}
    peers = {peer: python for peer, python in pythons.items() if python}
    ours, rows = speeds_of(HERE.parent), []
    for (model, agents), (forward, trajectory) in zip(network_speeds.CASES, ours, strict=True):
        cell = network_speeds.cell_of(model, agents, agents // 2)
        np.savez(scratch / "model.npz", **as_voter_model(cell), agents=agents, check=CHECK)
        rows.append([model.upper(), f"{agents:,}", f"{forward:.1f}"])
        for peer, python in peers.items():
            command = [python, HERE / "network_peers.py", peer, scratch / "model.npz"]
            seconds, red = map(float, subprocess.check_output(command).split())
            # From a public that is red and a private layer that is blue, equation (B.1).
            expected = 0.2 + 0.8 * math.exp(-CHECK * 5 / 16) if model == "cvm" else 1
            assert abs(red - expected) < 5 / math.sqrt(agents), f"{peer} ran another model"
            theirs = 1e9 * seconds / cell.update_rate
            rows[-1].append(f"{theirs:.1f} ({theirs / forward:.1f}×)")
        rows[-1].append(f"{trajectory:.1f} ({trajectory / forward:.1f}×)")
    title = "Nanoseconds for the time of one of our updates, on Barabási–Albert graphs"
    print_table(title, ["Model", "Agents", "forward", *peers, "`trajectory`"], rows)
    if commit:
        pairs = zip(rows, speeds_of(unpack(commit, scratch)), ours, strict=True)
        rows = [
            [*row[:2], *(f"{a:.1f} ({a / b:.2f}×)" for a, b in zip(old, new, strict=True))]
            for row, old, new in pairs
        ]
        print_table(f"The same in {commit}", ["Model", "Agents", "forward", "`trajectory`"], rows)


def ancestry_against_the_tuned_kernel():
    plain, network = make_cell(agents=1000), make_network_cell("complete(agents=1000)")
    timings = {
        "complete-graph kernel": timed(simulate, plain, runs=2000, seed=1, threads=1),
        "ancestry": timed(simulate_network, network, method="ancestry", runs=4000, threads=1),
    }
    rows, baseline = [], None
    for name, (result, seconds) in timings.items():
        # A squared standard error falls in proportion to the time spent.
        to_mean = seconds * (result.mean_se / result.mean / 0.01) ** 2
        to_sd = seconds * (result.sd_se / result.sd / 0.01) ** 2
        baseline = baseline or (to_mean, to_sd)
        rows.append(
            [
                name,
                f"{1e3 * seconds / result.runs:.2f}",
                f"{to_mean:.2f} ({baseline[0] / to_mean:.1f}×)",
                f"{to_sd:.2f} ({baseline[1] / to_sd:.1f}×)",
            ]
        )
    print_table(
        "Time to a standard error of 1 %: CVM, N = 1000, (c, e, i) = (1, 1/4, 1/16), m = 1/2",
        ["Method", "ms per run", "s for the mean (speed-up)", "s for σ (speed-up)"],
        rows,
    )


def ancestry_by_size():
    per_run = {}
    for agents, runs in [(100, 20_000), (1000, 2000), (10_000, 200), (100_000, 40)]:
        cell = make_network_cell(f"complete(agents={agents})")
        _, seconds = timed(simulate_network, cell, method="ancestry", runs=runs, threads=1)
        per_run[agents] = seconds / runs
    growth = [f"{larger / smaller:.1f}" for smaller, larger in itertools.pairwise(per_run.values())]
    print_table(
        "Ancestry on the complete graph, with the same rates",
        ["N", "ms per run", "Times the row above"],
        [
            [str(agents), f"{1e3 * seconds:.3g}", factor]
            for (agents, seconds), factor in zip(per_run.items(), ["", *growth], strict=True)
        ],
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", metavar="COMMIT")
    packages = [name for name in ("numba", "networkx", "sponet") if find_spec(name)]
    versions = ", ".join(f"{name} {version(name)}" for name in packages)
    print(f"{processor()}, Python {platform.python_version()}, {versions}")
    simulate(make_cell(agents=10), runs=2, seed=1, threads=1)
    for method in METHODS:
        simulate_network(make_network_cell("ring(agents=5)"), method=method, runs=2, threads=1)
    with tempfile.TemporaryDirectory() as folder:
        beside_the_peers(Path(folder), parser.parse_args().against)
    ancestry_against_the_tuned_kernel()
    ancestry_by_size()


if __name__ == "__main__":
    main()
