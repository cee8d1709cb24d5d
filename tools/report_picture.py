"""Takes the README's picture: the top of the example portfolio's report. It needs Chromium.

python tools/report_picture.py docs/images/portfolio.png
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

from quadhedge.cli import main

DESK = Path(__file__).parents[1] / "examples" / "portfolio"
SIZE = (1040, 1450)

with tempfile.TemporaryDirectory() as folder:
    page, picture = Path(folder, "portfolio.html"), Path(folder, "portfolio.png")
    line = ["portfolio", DESK / "positions.csv", "--quotes", DESK / "chains", "--report", page]
    line += ["--prices", DESK / "closes.csv", "--events", DESK / "events.csv"]
    line += ["--calendar", "XNYS", "--date", "2025-03-04", "--legs", "2"]
    if status := main(list(map(str, line))):
        sys.exit(status)
    # The page is our own and has no script. The sandbox would refuse to run in a container.
    browser = ["chromium", "--headless", "--no-sandbox", "--hide-scrollbars"]
    browser += [f"--window-size={SIZE[0]},{SIZE[1] + 200}", f"--screenshot={picture}"]
    subprocess.run([*browser, page.as_uri()], check=True, capture_output=True)
    with Image.open(picture) as image:
        top = image.convert("RGB").crop((0, 0, *SIZE))
    top.quantize(256, Image.Quantize.MAXCOVERAGE).save(sys.argv[1], optimize=True)
