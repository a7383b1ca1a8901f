"""A chapter's `parameters` cell, and the edits that it suggests to the reader."""

import re

import nbformat

SUGGESTION = re.compile(r"^(\w+) = .*#.*\btry (.+) or (.+)$", re.MULTILINE)
WHOLE_NUMBER = re.compile(r"(?<![\w.])\d[\d_]*(?![\w.])")


def as_suggested(path, choice):
    """The notebook as a reader has it, with the first (0) or second (1) suggestions."""

    def edit(line):
        value = WHOLE_NUMBER.sub(r"\g<0>.0", line[3]) if choice else line[2]
        return f"{line[1]} = {value}"

    notebook = nbformat.read(path, 4)
    notebook.cells = [c for c in notebook.cells if "remove-cell" not in c.metadata.get("tags", [])]
    for cell in notebook.cells:
        if "parameters" in cell.metadata.get("tags", []):
            cell.source = SUGGESTION.sub(edit, cell.source)
    return notebook
