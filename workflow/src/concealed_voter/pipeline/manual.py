"""Write what is generated for people: config.yaml, and the manual's keys and columns."""

import re
from collections.abc import Iterator
from pathlib import Path
from textwrap import indent

from concealed_voter.pipeline.planning.config import CONFIG
from concealed_voter.study import columns
from concealed_voter.study.requests import Option
from concealed_voter.study.schema import Entry, Many, Section

_HEADING = """\
# The study that concealed-voter runs. A key that is left out or blank keeps the value shown here.
# Numbers may be typed as 0.0625, 6.25e-2, 1/16 or 6.25%.
# To read about all keys, type: concealed-voter manual configuration
"""

_EXAMPLE = """\
#  my-rates:
#    model: cvm
#    agents: {from: 50, to: 400, steps: 4, scale: log}
#    e: [1/4, 1/2]
#    i: 1/10"""

_NETWORK_EXAMPLE = """\
#  my-school:
#    network: friendships.csv
#    model: [bvm, cvm]
#    c: lognormal(mean=1, spread=1/2)
#    method: ancestry"""

_FIRST_STUDY = """\
paper: false          # true adds the paper's figures and claims

studies:
  first:              # its name, in file names and tables
    label: The more candid, the slower
    model: cvm        # bvm, tlvm or cvm
    agents: 100       # a value, a list or a range; every combination is a cell
    c: 1              # rate of copying
    e: {from: 0.01, to: 10, steps: 7, scale: log}  # rate of externalisation
    i: 1/16           # rate of internalisation
    external: 0.5     # fraction of agents who start red in public
    internal: 0.5     # and in private
"""

_FOOTER = "\n# Other keys keep their defaults. To list them: concealed-voter manual configuration\n"


def default_config() -> str:
    return _HEADING + "\n" + "\n".join(_config_lines(CONFIG, top=True)) + "\n"


def short_config(preset: str | None) -> str:
    """Return a preset's text, or else a small study, with the few top-level keys that it lacks."""
    text = preset or _FIRST_STUDY
    usual = {key: CONFIG[key] for key in ("seed", "runs") if f"\n{key}:" not in text}
    return f"{text}\n" + "".join(f"{line}\n" for line in _config_lines(usual)) + _FOOTER


def key_table() -> str:
    rows = [f"| `{path}` | {default} | {doc} |" for path, default, doc in _key_rows(CONFIG, "")]
    return "\n".join(["| Key | Default | Meaning |", "|---|---|---|", *rows]) + "\n"


def with_column_tables(page: str) -> str:
    """Renew the table below each `<!-- columns: CELL -->`, with names from `study/columns.py`."""

    def table(found: re.Match[str]) -> str:
        lines = [found["comment"], "", "| Column | Type | Meaning |", "|---|---|---|"]
        for entry in (each for key in found["names"].split() for each in getattr(columns, key)):
            words = ", ".join(f"`{word}`" for word in entry.x.split())
            name = f"`{entry.name}`, for X in {words}" if words else f"`{entry.name}`"
            lines.append(f"| {name} | {entry.type or 'as given'} | {entry.meaning} |")
        return "\n".join(lines) + "\n"

    return re.sub(r"(?P<comment><!-- columns: (?P<names>.*) -->)\n(?:\n(?:\|.*\n)+)?", table, page)


def _config_lines(entries: dict[str, Entry], *, top: bool = False) -> Iterator[str]:
    """Yield the entries as commented lines of YAML. At the `top`, blank lines part the sections."""
    for key, entry in entries.items():
        if top and not isinstance(entry, Option):
            yield ""
        if isinstance(entry, Section):
            yield f"# {entry.help}\n{key}:"
            yield from (indent(line, "  ") for line in _config_lines(entry.entries))
        else:
            first, newline, rest = entry.default.partition("\n")
            yield f"{f'{key}: {first}'.rstrip():<20}  # {entry.help}{newline}{rest}"
        if key == "studies":
            yield _EXAMPLE if top else _NETWORK_EXAMPLE


def _key_rows(entries: dict[str, Entry], prefix: str) -> Iterator[tuple[str, str, str]]:
    """Yield the dotted name, default and help of each key. A dagger marks one that may vary."""
    for key, entry in entries.items():
        path = prefix + key
        if isinstance(entry, Section):
            yield path, "", entry.help
            yield from _key_rows(entry.entries, f"{path}.")
            continue
        default = "see `config.yaml`" if "\n" in entry.default else f"`{entry.default}`"
        dagger = " †" if isinstance(entry, Option) and entry.varies else ""
        yield path, default if entry.default else "", entry.help + dagger
        if isinstance(entry, Many):
            yield from _key_rows(entry.entries, f"{path}.NAME." if entry.named else f"{path}[].")


if __name__ == "__main__":  # make docs
    Path("config.yaml").write_text(default_config(), "utf-8")
    page = Path("docs/configuration.md")
    page.write_text(page.read_text("utf-8").partition("| Key | Default")[0] + key_table(), "utf-8")
    page = Path("docs/formats.md")
    page.write_text(with_column_tables(page.read_text("utf-8")), "utf-8")
