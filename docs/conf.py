"""Builds the manual's site from the README and these pages: sphinx-build -W -c docs . site"""

import re
import shutil
from pathlib import Path

from docutils import nodes
from latex2mathml.converter import convert

project, html_title, html_theme = "ongamelearn", "ongamelearn", "furo"
root_doc, include_patterns = "README", ["README.md", "docs/*.md"]
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
myst_enable_extensions, myst_heading_anchors = ["dollarmath"], 4
myst_dmath_allow_digits = myst_dmath_allow_space = False  # so that prices are not formulas
html_math_renderer, html_show_copyright, html_show_sourcelink = "mathml", False, False
html_copy_source, highlight_language = False, "text"
autodoc_typehints, autodoc_member_order = "none", "bysource"
napoleon_use_ivar = True
napoleon_custom_sections = ["Actions", "Observations", "Rewards", "Episode end"]

REFERENCE = """
```{{eval-rst}}
.. automodule:: ongamelearn.{}
   :members:
   :imported-members:
   :inherited-members: tuple, BaseException, ParallelEnv, AECEnv, BatchAgent, Agent
```
"""


def complete_page(app, name, source):
    """Adds what a repository's viewer could not show: the contents, and the docstrings."""
    source[0] = re.sub(r"<!-- reference: (\S+) -->", lambda found: REFERENCE.format(found[1]), source[0])
    if name == root_doc:
        pages = re.findall(r"^\| \[[^]]+\]\((docs/\S+\.md)\) \|", source[0], re.MULTILINE)
        source[0] += "\n".join(["\n```{toctree}", ":hidden:", *pages, "```"])


def write_formula(translator, node):
    """As MathML, which browsers draw with no script and no network."""
    block = isinstance(node, nodes.math_block)
    formula = convert(node.astext(), display="block" if block else "inline")
    translator.body.append(f'<div class="math" style="margin: 1em 0">{formula}</div>' if block else formula)
    raise nodes.SkipNode


def add_front_page(app, error):
    if error is None:
        shutil.copy(Path(app.outdir, f"{root_doc}.html"), Path(app.outdir, "index.html"))


def setup(app):
    app.add_html_math_renderer("mathml", (write_formula, None), (write_formula, None))
    app.connect("source-read", complete_page)
    app.connect("build-finished", add_front_page)
