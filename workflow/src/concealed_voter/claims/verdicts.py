"""From comparisons of a measurement with a prediction to a verdict."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd
from scipy import stats

# The chance that noise alone makes any claim fail. It is shared equally among all comparisons.
FALSE_ALARM_RATE = 0.01
EXACT_TOLERANCE = 1e-8

WITHIN_NOISE = "within noise"
LEADING_ORDER = "right to leading order"
FAILS = "fails"
NOT_CHECKED = "not checked"


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """A simulated value, with a standard error or a number of trials, or else an exact one."""

    measured: float
    predicted: float
    agents: int
    se: float = 0.0
    skew: float = 0.0  # of the measured value's distribution
    # The chance that one very long run alone raises the measured value by a given amount.
    lone_run: Callable[[float], float] = lambda _: 0.0
    trials: int = 0  # for a frequency
    tolerance: float = EXACT_TOLERANCE  # relative, for an exact value
    slack: float = 0.0  # how far finite N may move the truth from a leading-order prediction
    side: int = 0  # +1 or −1 if the prediction is only a lower or an upper bound

    @property
    def is_simulated(self) -> bool:
        return self.se > 0 or self.trials > 0

    @property
    def relative_error(self) -> float:
        return self.measured / self.predicted - 1 if self.predicted else self.measured

    def p_value(self, slack: float = 0.0) -> float:
        """Two-sided, against the value nearest the measurement that the prediction allows."""
        if not math.isfinite(self.measured - self.predicted):
            return 0.0
        if self.side * (self.measured - self.predicted) > 0:
            return 1.0
        allowed = min(max(self.measured, self.predicted - slack), self.predicted + slack)
        if self.trials:
            successes = round(self.measured * self.trials)
            below = stats.binom.cdf(successes, self.trials, allowed)
            above = stats.binom.sf(successes - 1, self.trials, allowed)
        elif self.se > 0:
            # Means of skewed times are not yet normal this far out in the tails.
            z = (self.measured - allowed) / self.se
            # On the short side Pearson's curve ends too soon, so the normal one serves there.
            below = max(stats.pearson3.cdf(z, self.skew), stats.norm.cdf(z))
            above = max(stats.pearson3.sf(z, self.skew), stats.norm.sf(z))
            above += self.lone_run(self.measured - allowed) if z > 0 else 0
        else:
            return float(abs(self.measured - allowed) <= self.tolerance * abs(self.predicted))
        return min(1.0, 2 * float(min(below, above)))


@dataclass(frozen=True, kw_only=True)
class Claim:
    claim: str
    model: str
    equation: str
    prediction: str
    criterion: str
    comparisons: list[Comparison]


def judge(claims: list[Claim]) -> pd.DataFrame:
    simulated = sum(each.is_simulated for claim in claims for each in claim.comparisons)
    threshold = FALSE_ALARM_RATE / max(simulated, 1)
    return pd.DataFrame(_judge_one(claim, threshold) for claim in claims)


def _judge_one(claim: Claim, threshold: float) -> dict[str, object]:
    p_values = [(each, each.p_value()) for each in claim.comparisons]
    off = [each for each, p in p_values if p < threshold]
    worst = max(off, key=lambda each: abs(each.relative_error), default=None)
    if not p_values:
        verdict = NOT_CHECKED
    elif worst is None:
        verdict = WITHIN_NOISE
    elif any(each.p_value(each.slack) < threshold for each in off):
        verdict = FAILS
    else:
        size = _percent(worst.relative_error)
        verdict = f"{LEADING_ORDER}, off by up to {size} at N = {worst.agents}"
    smallest = min((p for each, p in p_values if each.is_simulated), default=None)
    return {
        "claim": claim.claim,
        "model": claim.model,
        "equation": claim.equation,
        "prediction": claim.prediction,
        "measurement": _measurement(claim.comparisons, smallest),
        "criterion": claim.criterion,
        "verdict": verdict,
        "simulated_comparisons": sum(each.is_simulated for each in claim.comparisons),
        "smallest_p": smallest,
        "p_threshold": threshold,
    }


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
