"""Hold the allowance on networks to simulation, over random cells of every kind. Prints Markdown.

With `--times`, it shows instead how the work of finding the allowance grows with the graph.
"""

import random
import statistics
import sys
import time

import networkx as nx

import concealed_voter as cv
from concealed_voter.library.predictions import prediction_of
from concealed_voter.theory.mixing import mixing_times

CELLS_PER_KIND, RUNS = 40, 1000
RECIPES = [
    "complete(agents={})",
    "erdos_renyi(agents={}, degree=6)",
    "random_regular(agents={}, degree=3)",
    "barabasi_albert(agents={}, links=1)",
    "barabasi_albert(agents={}, links=3)",
    "watts_strogatz(agents={}, degree=4, rewiring=0.2)",
    "two_cliques(agents={}, links=4)",
    "star(agents={})",
    "torus(agents={})",
]
SPREAD = "lognormal(mean={}, spread=1)"
KINDS = ("equal rates", "spread rates", "friends", "directed, with followers", "one zealot")


def random_cell(kind, chance):
    agents, share = chance.choice([16, 36, 64, 144, 256]), chance.choice([0.1, 0.3, 0.5])
    graph = chance.choice(RECIPES).format(agents)
    options = {"model": chance.choice(["bvm", "cvm", "cvm"]), "seed": chance.randrange(10**6)}
    options |= {"e": chance.choice([1 / 4, 1, 4]), "i": chance.choice([1 / 16, 1 / 2, 2])}
    options |= {"external": share, "internal": chance.choice([share, 0.5])}
    options["placement"] = chance.choice(["random", "first", "hubs", "leaves"])
    if kind == "spread rates":
        options |= {rate: SPREAD.format(options.get(rate, 1)) for rate in "cei"}
    elif kind == "friends":
        options |= {"model": "cvm", "f": chance.choice([0.1, 1]), "friends": "circles(size=4)"}
    elif kind == "one zealot":
        options["c"] = [0] + [1] * (agents - 1)
    elif kind == "directed, with followers":
        # Everybody copies the node before her, so that there is one closed set, and two others.
        graph, options["directed"] = nx.DiGraph(), "out"
        leaders = chance.choice([agents // 4, agents - 2])
        for node in range(agents):
            others = chance.sample(range(max(node, leaders)), 2)
            graph.add_edges_from((node, other) for other in [(node or leaders) - 1, *others])
    return cv.make_network_cell(graph, **options)


def against_simulation():
    print("| Population | With a caution | Largest error over allowance ", end="")
    print("| Error without a caution: median, largest |\n|---|--:|--:|--:|")
    chance, outside = random.Random(1), 0
    for kind in KINDS:
        used, errors = [], []
        for cell in (random_cell(kind, chance) for _ in range(CELLS_PER_KIND)):
            predicted, truth = prediction_of(cell), cv.simulate(cell, method="ancestry", runs=RUNS)
            error = abs(truth.mean - predicted.mean)
            outside += error > predicted.allowance + 4 * (truth.mean_se + predicted.mean_se)
            used.append(error / predicted.allowance)
            if not predicted.caution:
                errors.append(100 * error / predicted.mean)
        trusted = f"{statistics.median(errors):.0f} %, {max(errors):.0f} %" if errors else ""
        cautions = CELLS_PER_KIND - len(errors)
        print(f"| {kind} | {cautions} | {max(used):.2f} | {trusted} |", flush=True)
    return f"{outside} means lie beyond the allowance and four standard errors." if outside else 0


def growth():
    print("| Graph, with a lognormal c | Seconds at N = 10⁴ | at 10⁵ | Ratio |\n|---|--:|--:|--:|")
    for recipe in [RECIPES[0], "ring(agents={})", *RECIPES[2:6], RECIPES[-1]]:
        seconds = []
        for agents in (100**2, 316**2):
            cell = cv.make_network_cell(recipe.format(agents), c=SPREAD.format(1))
            begun = time.process_time()
            assert mixing_times(cell)
            seconds.append(time.process_time() - begun)
        small, large = seconds
        print(f"| `{recipe.format('N')}` | {small:.2f} | {large:.1f} | {large / small:.0f} |")


if __name__ == "__main__":
    sys.exit(growth() if "--times" in sys.argv else against_simulation())
