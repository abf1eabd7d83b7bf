"""Limits that catch a slip of the finger. They apply before any config is read."""

import os
from dataclasses import dataclass

from concealed_voter.support.errors import InputError, located
from concealed_voter.support.number import parse_whole


@dataclass(frozen=True)
class Limit:
    variable: str
    default: int

    @property
    def value(self) -> int:
        with located(f"environment variable {self.variable}"):
            return parse_whole(os.environ.get(self.variable) or self.default, minimum=1)

    def exceeded(self, place: object, cause: str) -> InputError:
        return InputError(
            f"{place}: {cause}; to raise the limit, set the environment variable {self.variable}"
        )
