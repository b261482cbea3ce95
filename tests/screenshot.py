"""Make the README's picture from the running workbench: python -m tests.screenshot"""

import asyncio
import os
import re
import tempfile
from pathlib import Path

from hookbench.authoring.scaffold import init_workspace
from hookbench.engines import Engines
from tests.support import ROOT
from tests.tui.driving import workbench

SIZE = (150, 40)


def self_contained(svg):
    """Textual's picture would fetch a font, and lose its spaces in some viewers."""
    svg = re.sub(r"\s*@font-face \{.*?\}|\s*<!--.*?-->", "", svg, flags=re.S)
    svg = svg.replace("Fira Code, monospace", "DejaVu Sans Mono, Menlo, Consolas, monospace")
    svg = re.sub(r"terminal-\d+", "t", svg)
    return svg.replace("<svg ", '<svg xml:space="preserve" ', 1)


async def picture(folder):
    init_workspace(folder)
    with Engines() as engines:
        async with workbench(folder, engines, SIZE) as user:
            await user.open(folder / "private-buckets-hook", "public-bucket")
            await user.press("alt+w")
            await user.sees("deny fired")
            return self_contained(user.app.export_screenshot())


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["HOOKBENCH_HOME"] = str(Path(scratch, "home"))
        svg = asyncio.run(picture(Path(scratch, "demo")))
    (ROOT / "docs/screenshot.svg").write_text(svg, encoding="utf-8")
