"""`make docs`: run the examples, and write their output, their figures and the notebook."""

import contextlib
import io
import json
import re
import shutil
import tempfile
from pathlib import Path

FOLDER = Path(__file__).resolve().parent
PAGE = FOLDER.parent / "examples.md"
PAGES = (PAGE, FOLDER.parent / "changing-rates.md")
NOTEBOOK = FOLDER / "zealots.ipynb"
_PROGRAM = re.compile(r"```python\n(.*?)```\n\n```text\n(.*?)```", re.DOTALL)


def examples(page: str) -> list[tuple[str, str]]:
    """Each program, with the output that the page shows for it."""
    return _PROGRAM.findall(page)


def output_of(program: str) -> str:
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        exec(program, {})
    return "".join(f"{line.rstrip()}\n" for line in printed.getvalue().splitlines())


def notebook(page: str) -> str:
    """The section that links to it, where the figure is shown and not saved."""
    [section] = (each for each in page.split("\n## ") if NOTEBOOK.name in each)
    before, program, _, after = _PROGRAM.split(section)
    conclusion = after.strip().partition("\n\n")[2].partition(" This example is also")[0]
    code = re.sub(r"\.savefig\(.*\)\n", "", program)
    cells = [
        {"cell_type": "markdown", "source": f"# {before.strip()}"},
        {"cell_type": "code", "source": code, "execution_count": None, "outputs": []},
        {"cell_type": "markdown", "source": conclusion},
    ]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    content = {
        "cells": [cell | {"id": f"cell-{n}", "metadata": {}} for n, cell in enumerate(cells)],
        "metadata": {"kernelspec": kernel},
        "nbformat": 4,
        "nbformat_minor": 5,
    }
    return json.dumps(content, indent=1) + "\n"


def _with_output(found: re.Match[str]) -> str:
    return f"```python\n{found[1]}```\n\n```text\n{output_of(found[1])}```"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        texts = {page: _PROGRAM.sub(_with_output, page.read_text("utf-8")) for page in PAGES}
        for figure in [*Path().glob("*.png"), *Path().glob("*.gif")]:
            shutil.copy(figure, FOLDER)
    for page, text in texts.items():
        page.write_text(text, "utf-8")
    NOTEBOOK.write_text(notebook(texts[PAGE]), "utf-8")
