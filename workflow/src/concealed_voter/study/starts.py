"""The default starts, as the YAML that config.yaml shows."""

# (external, internal) in per cent. With its rates, each list spans m from 0.05 to 0.95 and
# reaches m = 0.2, 0.4, 0.6 and 0.8 twice.
_RATE_SETS = {
    ("1", "1/4", "1/16"): [
        (5, 5), (30, 5), (80, 5), (20, 20), (90, 15), (20, 45), (80, 30), (50, 50),
        (20, 70), (80, 55), (10, 85), (20, 95), (80, 80), (70, 95), (95, 95),
    ],
    ("1", "1", "1/2"): [
        (5, 5), (20, 5), (50, 5), (10, 25), (80, 5), (10, 55), (90, 15), (50, 50),
        (10, 85), (90, 45), (20, 95), (50, 95), (90, 75), (80, 95), (95, 95),
    ],
}  # fmt: skip


def _rate_sets(*, with_both: bool) -> str:
    lines = [""]
    for (c, e, i), starts in _RATE_SETS.items():
        lines += [f"- c: {c}", f"  e: {e}", f"  i: {i}", "  starts:"]
        for external, internal in starts:
            # The least and the greatest overlap of the layers and, in the middle, independence.
            overlaps = [max(0, external + internal - 100), min(external, internal)]
            if external == internal == 50:
                overlaps.insert(1, 25)
            both = f", both: [{', '.join(f'{n / 100:g}' for n in overlaps)}]" if with_both else ""
            lines.append(f"    - {{external: {external / 100}, internal: {internal / 100}{both}}}")
    return "\n  ".join(lines)


FIGURE3 = _rate_sets(with_both=False)
FIGURE5 = _rate_sets(with_both=True)

TRANSIENTS = """
  - {external: 0.9, internal: 0.1, both: 0.05}
  - {external: 0.5, internal: 0.5, both: 0}"""

SLOWDOWN = """
  - {model: [tlvm, cvm], c: 1, e: 1/4, i: 1/16}
  - {model: [tlvm, cvm], c: 1, e: 1, i: 4}
  - {model: cvm, c: 4, e: 1, i: 1/4}"""
