"""Other exact simulators, set up for the CVM as well as we know how.

A solver does its one-off work and returns a function from (runs, seed) to `Runs`.
"""

import numba
import numpy as np

from concealed_voter import simulate, theory
from concealed_voter.simulation.samples import Runs

STATES = ("Rr", "Rb", "Br", "Bb")


def kernel(cell, threads=1):
    return lambda runs, seed: simulate(cell, runs=runs, seed=seed, threads=threads).sample


@numba.njit(error_model="numpy", fastmath=True)
def _direct_method(start, n, c, e, i, generator, runs):
    times, red_won, events = np.zeros(runs), np.zeros(runs, np.bool_), np.zeros(runs, np.int64)
    pair = c / n
    for run in range(runs):
        rr, rb, br, bb = start
        time, count = 0.0, 0
        while rr < n and bb < n:
            to_red, to_blue = pair * (rr + rb), pair * (br + bb)
            end1 = bb * to_red
            end2 = end1 + rr * to_blue
            end3 = end2 + br * (to_red + e)
            end4 = end3 + rb * (to_blue + e)
            end5 = end4 + rb * i
            total = end5 + br * i
            time += generator.standard_exponential() / total
            draw = generator.random() * total
            if draw < end1:
                bb, rb = bb - 1, rb + 1
            elif draw < end2:
                rr, br = rr - 1, br + 1
            elif draw < end3:
                br, rr = br - 1, rr + 1
            elif draw < end4:
                rb, bb = rb - 1, bb + 1
            elif draw < end5:
                rb, rr = rb - 1, rr + 1
            else:
                br, bb = br - 1, bb + 1
            count += 1
        times[run], red_won[run], events[run] = time, rr == n, count
    return times, red_won, events


def scalar_numba(cell):
    start = tuple(_populations(cell).values())

    def run(runs, seed):
        generator = np.random.Generator(np.random.SFC64(seed))
        return Runs(*_direct_method(start, cell.agents, *cell.rates, generator, runs))

    return run


def _rebop_model(cell, *, formulas, counter):
    import rebop

    c, e, i = cell.rates
    solver = rebop.Gillespie()
    if formulas:
        for before, after, rate in _six_reactions(cell):
            solver.add_reaction(rate, [before], [after, *counter])
    else:
        for agent in STATES:
            for model in STATES:
                if agent[0] != model[0]:
                    after = [model[0] + agent[1], model, *counter]
                    solver.add_reaction(c / cell.agents, [agent, model], after)
        changes = [("Rb", "Bb", e), ("Br", "Rr", e), ("Rb", "Rr", i), ("Br", "Bb", i)]
        for before, after, rate in changes:
            solver.add_reaction(rate, [before], [after, *counter])
    return solver


def rebop_trajectories(cell, times, runs):
    """The states at evenly spaced `times` from 0, in rebop's quickest setting."""
    solver, generator = _rebop_model(cell, formulas=False, counter=[]), np.random.default_rng(1)
    grid = _populations(cell), times[-1], len(times) - 1
    return [solver.run(*grid, rng=generator, sparse=True) for _ in range(runs)]


def rebop_solver(cell, *, formulas=False, sparse=False):
    # The species `events` counts them, which is far cheaper than recording each.
    solver = _rebop_model(cell, formulas=formulas, counter=["events"])
    grid = _time_grid(cell)

    def run(runs, seed):
        generator = np.random.default_rng(seed)
        options = {"rng": generator, "sparse": sparse, "var_names": ["Rr", "events"]}
        paths = (
            solver.run(_populations(cell), grid[-1], len(grid) - 1, **options) for _ in range(runs)
        )
        return _read_off(grid, ((path.Rr.values, path.events.values) for path in paths))

    return run


def gillespy2_solver(cell):
    import gillespy2

    model = gillespy2.Model(name="cvm")
    for name, count in (_populations(cell) | {"events": 0}).items():
        model.add_species(gillespy2.Species(name=name, initial_value=count, mode="discrete"))
    for number, (before, after, rate) in enumerate(_six_reactions(cell)):
        sides = {"reactants": {before: 1}, "products": {after: 1, "events": 1}}
        model.add_reaction(gillespy2.Reaction(f"r{number}", propensity_function=rate, **sides))
    grid = _time_grid(cell)
    model.timespan(grid)
    solver = gillespy2.SSACSolver(model=model, variable=False)

    def run(runs, seed):
        paths = solver.run(number_of_trajectories=runs, seed=seed)
        return _read_off(grid, ((path["Rr"], path["events"]) for path in paths))

    return run


def _populations(cell):
    red_blue, blue_red = cell.n_external - cell.n_both, cell.n_internal - cell.n_both
    counts = cell.n_both, red_blue, blue_red, cell.agents - cell.n_external - blue_red
    return dict(zip(STATES, counts, strict=True))


def _six_reactions(cell):
    c, e, i = cell.rates
    to_red, to_blue = (f"{c / cell.agents} * ({holders})" for holders in ("Rr + Rb", "Br + Bb"))
    return [
        ("Bb", "Rb", f"Bb * {to_red}"),
        ("Rr", "Br", f"Rr * {to_blue}"),
        ("Br", "Rr", f"Br * ({to_red} + {e})"),
        ("Rb", "Bb", f"Rb * ({to_blue} + {e})"),
        ("Rb", "Rr", f"Rb * {i}"),
        ("Br", "Bb", f"Br * {i}"),
    ]


def _time_grid(cell):
    """These libraries report states on a grid. One run in 10⁶ outlasts this one."""
    return np.linspace(0, round(10 * theory(cell).mean), 501)


def _read_off(grid, paths):
    """Consensus came in the interval of the last event; we take its middle."""
    rows = [
        (grid[np.argmax(events == events[-1])] - grid[1] / 2, red[-1] > 0, int(events[-1]))
        for red, events in paths
    ]
    return Runs(*map(np.array, zip(*rows, strict=True)))
