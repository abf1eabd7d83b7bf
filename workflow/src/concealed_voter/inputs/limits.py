"""Limits on input files."""

from concealed_voter.support.errors import InputError
from concealed_voter.support.limits import Limit

MEGABYTE = 10**6


YAML_MB = Limit("CONCEALED_VOTER_MAX_FILE_MB", 10)
TABLE_MB = Limit("CONCEALED_VOTER_MAX_FILE_MB", 50)
GRAPH_MB = Limit("CONCEALED_VOTER_MAX_FILE_MB", 200)
YAML_DEPTH = Limit("CONCEALED_VOTER_MAX_YAML_DEPTH", 50)
YAML_NODES = Limit("CONCEALED_VOTER_MAX_YAML_NODES", 500_000)


def too_large(name: object, max_bytes: int, *, unpacked: bool = False) -> InputError:
    verb = "unpacks to more" if unpacked else "is larger"
    return TABLE_MB.exceeded(name, f"the file {verb} than {max_bytes / MEGABYTE:g} MB")
