"""The verdicts as a page to read."""

import pandas as pd

from concealed_voter.claims.verdicts import (
    FAILS,
    FALSE_ALARM_RATE,
    LEADING_ORDER,
    TOO_SMALL,
    WITHIN_NOISE,
)

_COLUMNS = ("claim", "equation", "prediction", "measurement", "criterion", "verdict")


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
        lines += ["", f"## {model.upper()}", "", _row([name.capitalize() for name in _COLUMNS])]
        lines.append("|---" * len(_COLUMNS) + "|")
        for claim in claims.to_dict("records"):
            verdict = "**FAILS**" if claim["verdict"] == FAILS else claim["verdict"]
            lines.append(_row([*(claim[name] for name in _COLUMNS[:-1]), verdict]))
    return "\n".join(lines) + "\n"


def _row(cells: list[str]) -> str:
    return f"| {' | '.join(cells)} |"
