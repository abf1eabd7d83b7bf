"""The paper's checkable claims, each with the comparisons that decide it."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import pandas as pd

from concealed_voter.paper.claims import moments, slowdown, transients
from concealed_voter.paper.claims.verdicts import Claim, Comparison
from concealed_voter.theory.formulas import entropy
from concealed_voter.theory.next_order import is_too_small

# The criteria, as the page of claims words them.
NOISE = "simulation within noise of the prediction"
EXACT = "simulation within noise of the prediction, and the exact value equal to it"
LEADING = "simulation within noise of the exact value, and that within the allowance of the formula"
CORRECTED = "simulation within noise of the exact value, and that near the mean to the next order"
SIDE = "no simulated τ on the wrong side of 1 by more than noise and the allowance"

# The paper's equations for the mean, for σ and for the higher moments of each model.
EQUATIONS = {
    "bvm": ("(8)", "(10), (11)", "(9)"),
    "tlvm": ("(13)", "(15)", "(9), (14)"),
    "cvm": ("(28)", "(30)", "(29)"),
}


class Evidence(NamedTuple):
    summary: pd.DataFrame
    finite_size: pd.DataFrame
    distributions: pd.DataFrame
    transients: pd.DataFrame


def all_claims(evidence: Evidence) -> list[Claim]:
    return [
        *(claim for model in EQUATIONS for claim in _about_consensus(model, evidence)),
        *(claim for model in ("tlvm", "cvm") for claim in _about_transients(model, evidence)),
        *_about_tau(evidence.summary),
    ]


def _about_consensus(model: str, evidence: Evidence) -> Iterator[Claim]:
    cells = _rows_of(model, evidence.summary)
    cells = cells[~cells.study.str.endswith("slowdown")]  # those are smaller than the paper's
    mean, sd, higher = EQUATIONS[model]
    unit = "N/c" if model == "bvm" else "τN/c"
    yield _claim(
        "Red wins with probability m" + (", whatever ρ_Rr" if model == "cvm" else ""),
        (model, "(4)" if model == "bvm" else "(12), Corollary A.2", "P(red) = m", EXACT),
        moments.winners(cells),
    )
    yield _claim(
        "Mean consensus time",
        (model, mean, f"μ = H(m) {unit}", CORRECTED),
        moments.moment(cells, 1),
    )
    yield _claim(
        "Standard deviation",
        (model, sd, f"σ = {unit} times a function of m alone", LEADING),
        moments.moment(cells, 2),
    )
    for order, name in ((3, "Third"), (4, "Fourth")):
        power = "⁰¹²³⁴"[order]
        prediction = f"E[T{power}] = ({unit}){power} times a function of m alone"
        yield _claim(
            f"{name} moment", (model, higher, prediction, LEADING), moments.moment(cells, order)
        )
    yield _claim(
        "The formulas become exact as N grows",
        (
            model,
            f"{mean}, {sd}",
            "exact/formula → 1",
            "exact values, corrected or extrapolated in N, give 1 to order (allowance/μ)²",
        ),
        moments.vanishing_error(_rows_of(model, evidence.finite_size)),
    )
    yield _claim(
        "One distribution of the rescaled time",
        (
            model,
            higher,
            f"T/({unit}) follows Kimura's series",
            f"{NOISE}, shifted by the allowance",
        ),
        _survival(_rows_of(model, evidence.distributions)),
    )


def _about_transients(model: str, evidence: Evidence) -> Iterator[Claim]:
    table = _rows_of(model, evidence.transients)
    yield _claim(
        "m is a martingale", (model, "(A.1)", "E[m(t)] = m(0)", NOISE), transients.means(table, "m")
    )
    yield _claim(
        "The layers approach each other",
        (model, "(B.1), (B.2)", "E[ρ_R] and E[ρ_r] relax to m at rate e + i", NOISE),
        transients.means(table, "external", "internal"),
    )
    near_enough = f"{NOISE}, give or take (1 + ct)/N"
    yield _claim(
        "Variances in the transient are O(1/N)",
        (model, "(B.3), (B.4)", "N × variance is the same for every N", near_enough),
        transients.variances(table),
    )
    if model == "cvm":
        yield _claim(
            "The overlap of the layers settles",
            (model, "(B.7)", "E[ρ_Rr] relaxes at rate c + e + i", near_enough),
            transients.means(table, "both"),
        )
        yield _claim(
            "Runs keep to the slow curve",
            (
                model,
                "(B.7), Figure 4",
                "ρ_Rr = (cm² + (e + i)m)/(c + e + i)",
                f"{NOISE}, give or take 1/N and what is left of the transient",
            ),
            transients.slow_curve(table),
        )


def _about_tau(summary: pd.DataFrame) -> Iterator[Claim]:
    cvm, tlvm = _rows_of("cvm", summary), _rows_of("tlvm", summary)
    yield _claim(
        "Concealed opinions always slow consensus",
        ("cvm", "(31)", "τ > 1", f"the formula above 1 for ratios from 0.001 to 1000; {SIDE}"),
        slowdown.cvm_is_slower(cvm),
    )
    yield _claim(
        "τ depends on e/c and i/c alone",
        ("cvm", "(31)", "scaling all rates leaves c μ unchanged", EXACT),
        slowdown.ratios_alone(cvm),
    )
    yield _claim(
        "Two layers can slow or speed consensus",
        ("tlvm", "(14)", "τ > 1 for some rates, τ < 1 for others", SIDE),
        slowdown.tlvm_on_both_sides(tlvm),
    )


def _survival(table: pd.DataFrame) -> Iterator[Comparison]:
    """Compare the share of runs that outlast four rescaled times with Kimura's series."""
    for row in table[table.time.isin([0.25, 0.5, 1.0, 2.0])].itertuples():
        slack = row.allowance * row.theory_density  # a time may shift by the allowance
        finite_n = {"slack": slack, "too_small": is_too_small(row.allowance, entropy(row.m))}
        yield Comparison(row.survival, row.theory_survival, row.agents, trials=row.runs, **finite_n)


def _rows_of(model: str, table: pd.DataFrame) -> pd.DataFrame:
    return table[table.model == model]


def _claim(name: str, about: tuple[str, str, str, str], comparisons: Iterable[Comparison]) -> Claim:
    model, equation, prediction, criterion = about
    return Claim(name, model, equation, prediction, criterion, list(comparisons))
