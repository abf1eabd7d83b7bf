"""Limits on input files. They apply before any config is read, so the environment raises them."""

import os
from dataclasses import dataclass

from concealed_voter.errors import InputError, located
from concealed_voter.number import parse_whole

MEGABYTE = 10**6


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


YAML_MB = Limit("CONCEALED_VOTER_MAX_FILE_MB", 10)
TABLE_MB = Limit("CONCEALED_VOTER_MAX_FILE_MB", 50)
GRAPH_MB = Limit("CONCEALED_VOTER_MAX_FILE_MB", 200)
YAML_DEPTH = Limit("CONCEALED_VOTER_MAX_YAML_DEPTH", 50)
YAML_NODES = Limit("CONCEALED_VOTER_MAX_YAML_NODES", 500_000)


def too_large(name: object, max_bytes: int, *, unpacked: bool = False) -> InputError:
    verb = "unpacks to more" if unpacked else "is larger"
    return TABLE_MB.exceeded(name, f"the file {verb} than {max_bytes / MEGABYTE:g} MB")
