"""From comparisons of a measurement with a prediction to a verdict, and to the page of them."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd
from scipy import special

from concealed_voter.support.errors import counted

# The chance that noise alone makes any claim fail. It is shared equally among all comparisons.
FALSE_ALARM_RATE = 0.01
EXACT_TOLERANCE = 1e-8

WITHIN_NOISE = "within noise"
LEADING_ORDER = "right to leading order"
TOO_SMALL = "N too small to tell"
FAILS = "fails"
NOT_CHECKED = "not checked"


@dataclass(frozen=True)
class Comparison:
    """A measured value beside its prediction.

    A simulated value has a standard error or a number of trials. One with neither is exact.
    """

    measured: float
    predicted: float
    agents: int
    se: float = 0.0
    skew: float = 0.0  # of the measured value's distribution
    # The chance that one very long run alone raises the measured value by a given amount.
    lone_run: Callable[[float], float] = lambda _: 0.0
    trials: int = 0  # for a frequency
    tolerance: float = EXACT_TOLERANCE  # relative, for an exact value
    # Finite N moves the truth from a leading-order prediction by `shift`, give or take `slack`.
    shift: float = 0.0
    slack: float = 0.0
    too_small: bool = False  # N is too small for the prediction to say anything
    side: int = 0  # +1 or −1 if the prediction is only a lower or an upper bound

    @property
    def is_simulated(self) -> bool:
        return self.se > 0 or self.trials > 0

    @property
    def relative_error(self) -> float:
        return self.measured / self.predicted - 1 if self.predicted else self.measured

    def p_value(self, *, finite_n: bool = False) -> float:
        """Return the two-sided p-value of the measurement. For an exact value it is 0 or 1.

        With `finite_n`, it is tested against the nearest value that finite N allows.
        """
        if not math.isfinite(self.measured - self.predicted):
            return 0.0
        if self.side * (self.measured - self.predicted) > 0:
            return 1.0
        allowed = self.predicted
        if finite_n:
            centre = self.predicted + self.shift
            allowed = min(max(self.measured, centre - self.slack), centre + self.slack)
        if self.trials:
            successes = round(self.measured * self.trials)
            below = special.bdtr(successes, self.trials, allowed)
            above = special.bdtrc(successes - 1, self.trials, allowed)
        elif self.se > 0:
            # Means of skewed times are not yet normal this far out in the tails.
            z = (self.measured - allowed) / self.se
            # On the short side Pearson's curve ends too soon, so the normal one serves there.
            below = max(_pearson_tail(-z, -self.skew), special.ndtr(z))
            above = max(_pearson_tail(z, self.skew), special.ndtr(-z))
            above += self.lone_run(self.measured - allowed) if z > 0 else 0
        else:
            return float(abs(self.measured - allowed) <= self.tolerance * abs(self.predicted))
        return min(1.0, 2 * float(min(below, above)))


def _pearson_tail(z: float, skew: float) -> float:
    """Return P(Z > z) for Pearson's type III curve, a gamma law with mean 0 and variance 1."""
    if abs(skew) < 1e-5:
        return special.ndtr(-z)
    shape = 4 / skew**2
    tail = special.gammaincc if skew > 0 else special.gammainc
    return tail(shape, max(0.0, shape + 2 * z / skew))


@dataclass(frozen=True)
class Claim:
    claim: str
    model: str
    equation: str
    prediction: str
    criterion: str
    comparisons: list[Comparison]


def judge(claims: list[Claim]) -> pd.DataFrame:
    """Return a table with a verdict on each claim. The threshold is Bonferroni's."""
    simulated = sum(each.is_simulated for claim in claims for each in claim.comparisons)
    threshold = FALSE_ALARM_RATE / max(simulated, 1)
    return pd.DataFrame(_judge_one(claim, threshold) for claim in claims)


def _judge_one(claim: Claim, threshold: float) -> dict[str, object]:
    p_values = [(each, each.p_value()) for each in claim.comparisons]
    off = [each for each, p in p_values if p < threshold]
    smallest = min((p for each, p in p_values if each.is_simulated), default=None)
    return {
        "claim": claim.claim,
        "model": claim.model,
        "equation": claim.equation,
        "prediction": claim.prediction,
        "measurement": _measurement(claim.comparisons, smallest),
        "criterion": claim.criterion,
        "verdict": _verdict(off, threshold) if p_values else NOT_CHECKED,
        "simulated_comparisons": sum(each.is_simulated for each in claim.comparisons),
        "smallest_p": smallest,
        "p_threshold": threshold,
    }


def _verdict(off: list[Comparison], threshold: float) -> str:
    """Return a claim's verdict, given those of its comparisons that are beyond noise."""
    judged = [each for each in off if not (each.too_small and math.isfinite(each.measured))]
    if not off:
        return WITHIN_NOISE
    if any(each.p_value(finite_n=True) < threshold for each in judged):
        return FAILS
    worst = max(judged or off, key=lambda each: abs(each.relative_error))
    size = f"off by up to {_percent(worst.relative_error)} at N = {worst.agents}"
    if not judged:
        return f"{TOO_SMALL}, {size}"
    if others := len(off) - len(judged):
        return f"{LEADING_ORDER}, {size}; {TOO_SMALL} for {counted(others, 'value')}"
    return f"{LEADING_ORDER}, {size}"


def _measurement(comparisons: list[Comparison], smallest_p: float | None) -> str:
    simulated = [each for each in comparisons if each.is_simulated]
    exact = [each for each in comparisons if not each.is_simulated and not each.side]
    parts = []
    if bounded := [each.measured for each in simulated if each.side]:
        parts.append(f"simulated values from {min(bounded):.3g} to {max(bounded):.3g}")
    elif simulated:
        parts.append(f"{len(simulated)} simulated, smallest p = {smallest_p:.2g}")
    if exact:
        error = max((each.relative_error for each in exact), key=abs)
        if abs(error) <= EXACT_TOLERANCE:
            parts.append(f"{len(exact)} exact, equal to {EXACT_TOLERANCE:g}")
        else:
            direction = "above" if error > 0 else "below"
            parts.append(f"{len(exact)} exact, at most {_percent(error)} {direction}")
    return "; ".join(parts) or "the config has no cells for it"


def _percent(error: float) -> str:
    return f"{float(f'{abs(100 * error):.2g}'):g} %"


_PAGE_COLUMNS = ("claim", "equation", "prediction", "measurement", "criterion", "verdict")


def claims_page(verdicts: pd.DataFrame) -> str:
    lines = ["# The paper's claims, checked", ""]
    failed = verdicts[verdicts.verdict == FAILS]
    if len(failed):
        names = "; ".join(f"{row.claim} ({row.model.upper()})" for row in failed.itertuples())
        lines += [f"> **FAILED, {len(failed)} of {len(verdicts)} claims: {names}.**", ""]
    tally = verdicts.verdict.str.partition(",")[0].value_counts(sort=False)
    lines += [
        f"Of {len(verdicts)} claims: {', '.join(f'{n} {kind}' for kind, n in tally.items())}.",
        "",
        f"- **{WITHIN_NOISE}**: no difference from the prediction can be seen.",
        f"- **{LEADING_ORDER}**: there is a difference, but no greater than finite N accounts for. "
        "The mean must follow the derived correction of order ln N and 1. Other times may move by "
        "the *allowance*, the sum of the sizes of that correction's terms.",
        f"- **{TOO_SMALL}**: there is a difference, but the allowance is over half the mean, so no "
        "large-N formula applies. Use more agents.",
        f"- **{FAILS}**: the difference is greater, or simulation and exact value disagree.",
        "",
        f"The {verdicts.simulated_comparisons.sum()} comparisons with simulation share a "
        f"false-alarm rate of {100 * FALSE_ALARM_RATE:g} %, so one is beyond noise if its p-value "
        f"is below {verdicts.p_threshold.iloc[0]:.1e}. Equation numbers are the paper's, and "
        "H(m) = −m ln m − (1 − m) ln(1 − m).",
    ]
    for model, claims in verdicts.groupby("model", sort=False):
        lines += [
            "",
            f"## {model.upper()}",
            "",
            _page_row([name.capitalize() for name in _PAGE_COLUMNS]),
        ]
        lines.append("|---" * len(_PAGE_COLUMNS) + "|")
        for claim in claims.to_dict("records"):
            verdict = "**FAILS**" if claim["verdict"] == FAILS else claim["verdict"]
            lines.append(_page_row([*(claim[name] for name in _PAGE_COLUMNS[:-1]), verdict]))
    return "\n".join(lines) + "\n"


def _page_row(cells: list[str]) -> str:
    return f"| {' | '.join(cells)} |"
