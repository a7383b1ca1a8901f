"""Fill the page of the ledger's tests: a heading to link to, and the source, for each function."""

import ast
from pathlib import Path

from sphinx.application import Sphinx


def list_tests(app: Sphinx, page: str, source: list[str]) -> None:
    if page == "book/ledger-tests":
        tests = Path(app.srcdir, "tests", "paper", "test_claims.py").read_text(encoding="utf-8")
        source[0] += "".join(
            f"\n## `{node.name}`\n\n```python\n{ast.get_source_segment(tests, node)}\n```\n"
            for node in ast.parse(tests).body
            if isinstance(node, ast.FunctionDef)
        )


def setup(app: Sphinx) -> None:
    app.connect("source-read", list_tests)
