"""Copy the front page's figure from its notebook, for the README and for a link's preview."""

import json
from base64 import b64decode

from .contents import ROOT

PICTURE = ROOT / "book" / "_static" / "front.png"


def front_figure() -> bytes:
    cells = json.loads((ROOT / "book" / "index.ipynb").read_bytes())["cells"]
    (output,) = [output for cell in cells for output in cell.get("outputs", [])]
    return b64decode(output["data"]["image/png"])


if __name__ == "__main__":
    PICTURE.write_bytes(front_figure())
