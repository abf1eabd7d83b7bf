"""The option that says who copies whom along a directed edge. Configs load this, so it is light."""

from concealed_voter.support.errors import InputError


def parse_direction(value: object) -> str:
    if (direction := str(value).strip().lower()) not in ("out", "in"):
        raise InputError(
            "write out if an agent copies those whom her edges point to, or in if she copies "
            f"those whose edges point to her, not {value!r}"
        )
    return direction
