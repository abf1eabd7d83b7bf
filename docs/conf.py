"""Sphinx's settings for `make site`, which builds from the top of the repository.

The pages are plain Markdown that reads well on its own. What only a site needs is added here: the
navigation, from the README's table of pages, and the reference, from the docstrings.
"""

import inspect
import re
import shutil
from pathlib import Path

from docutils import nodes
from sphinx.util.logging import getLogger

import concealed_voter as cv

project, release = "concealed-voter", cv.__version__
root_doc = "README"
include_patterns = ["README.md", "docs/*.md", "docs/contributing.rst", "results/reference/*.md"]
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx-mathjax-offline"]

myst_enable_extensions = ["dollarmath", "html_image"]
myst_heading_anchors = 4
autodoc_typehints = "none"  # the docstrings give them in plainer words
default_role = "code"
# The usual forms for attributes would read `mean, sd : float` as a type and one name.
napoleon_custom_sections = [("Attributes", "params_style")]
napoleon_use_rtype = False
napoleon_use_param = False  # which would repeat a text that several parameters share

html_theme = "furo"
html_title = project
html_static_path, html_css_files, html_js_files = ["static"], ["site.css"], ["fit-formulas.js"]
html_show_copyright = html_copy_source = False


def add_to_page(_app, name, source):
    source[0] = source[0].replace(".github/CONTRIBUTING.md)", "docs/contributing.rst)")
    if name == root_doc:
        table = source[0].partition("## Documentation")[2]
        for caption, row in re.findall(r"^\| \*\*(.+?)\*\* \|(.*)", table, re.MULTILINE):
            pages = "\n".join(re.findall(r"\]\((\S+)\.(?:md|rst)\)", row))
            source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{pages}\n```\n"
    if name == "docs/python":
        for heading, kind in (("Functions", "function"), ("Types", "class")):
            source[0] += f"\n## {heading}\n"
            for each in cv.__all__:
                if isinstance(getattr(cv, each), type) == (kind == "class"):
                    members = "()\n   :members: to_frame" * hasattr(getattr(cv, each), "to_frame")
                    call = members or "()" * (kind == "class")
                    source[0] += (
                        f"\n```{{eval-rst}}\n.. auto{kind}:: concealed_voter.{each}{call}\n```\n"
                    )


def check_page(_app, page, name):
    """Warn, and so fail the build, if a page would be lost or a list of attributes is garbled."""
    warn = getLogger(__name__).warning
    if any(part.startswith(".") for part in name.split("/")):
        warn(f"{name}: GitHub Pages leaves out hidden folders")
    if name == "docs/python":
        shown = {node.astext() for node in page.findall(nodes.strong)}
        for each in cv.__all__:
            docstring = inspect.getdoc(getattr(cv, each))
            for names in re.findall(r"^(\w+(?:, \w+)*) : ", docstring, re.MULTILINE):
                if names not in shown:
                    warn(f"{each}: the reference does not show `{names}` as its docstring does")


def add_front_page(app, error):
    if not error:
        shutil.copyfile(Path(app.outdir, f"{root_doc}.html"), Path(app.outdir, "index.html"))


def setup(app):
    app.connect("source-read", add_to_page)
    app.connect("doctree-resolved", check_page)
    app.connect("build-finished", add_front_page)
