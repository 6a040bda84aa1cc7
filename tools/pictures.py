"""`python -m tools.pictures FOLDER [NAME ...]`: make the manual's pictures in docs/img from the examples' reports.

The examples are copied to FOLDER and run there. A report that FOLDER holds already is used as it is.
"""

import re
import subprocess
import sys
from html import unescape
from pathlib import Path
from typing import NamedTuple

from benchmarks.studio import chromium
from heatshift.scenario.io.examples import example

IMAGES = Path(__file__).parents[1] / "docs" / "img"
MOST_BYTES = 80_000


class Picture(NamedTuple):
    example: str
    command: str
    title: str
    """How the title of the report's chart begins. Without one, the picture is of the report's first screen."""
    buttons: tuple[str, ...] = ()
    width: int = 860
    height: int = 1000


_DEMO_SWEEP = "sweep --vary units.heat_pump.capacity_mw=2:8:7 --vary stores.tank.capacity_mwh=0:120:7"
PICTURES = {
    "report": Picture("demo", "run", "", width=1020, height=450),
    "first-study": Picture("demo", "run", "Heat, prices and store level", ("Week", *["Later"] * 12)),
    "data": Picture("demo", "demand", "Load against air temperature"),
    "demand": Picture("estate", "demand", "Through the period"),
    "sizing": Picture("demo", _DEMO_SWEEP, "The cost surface"),
    "cluster": Picture("demo", _DEMO_SWEEP, "Cost against CO2"),
    "sensitivity": Picture("demo", "sensitivity --samples 20", "Each input by itself"),
    "comparing": Picture(
        "district",
        "compare --strategies optimal,rolling,rolling:day_ahead,trigger_price,fixed_order",
        "Share of the optimum",
    ),
    "electricity": Picture("community", "run", "Energy flows"),
    "circuits": Picture("campus", "run", "Energy flows", width=1200),
    "lower-temperatures": Picture(
        "district", "sweep --set control.strategy=optimal --vary network.supply_c=60:80:5", "Cost against the supply"
    ),
    "reserves": Picture("reserves", "run", "Income by month"),
    "economics": Picture("phases", "run", "Net with heat sales"),
    "support": Picture("transformation", "run", "What makes up"),
    "years": Picture("transformation", "run", "Heat by source"),
    "financing": Picture("transformation", "run", "Serving the loans"),
    "future-prices": Picture("market", "market", "Price duration curve"),
    "prosumer": Picture("prosumer", "run", "Load duration curve"),
    "daily-plan": Picture("demo", "plan --start 2025-01-15T00:00", "Heat, prices and store level"),
    "scripting": Picture("demo", "run", "Heat by month"),
    "study-transformation": Picture(
        "transformation",
        "size --vary units.river.capacity_mw=3,5,7,9,11 --vary units.sewage.capacity_mw=0,2,4"
        " --vary units.electric.count=1:3",
        "Heat by source",
    ),
    "study-solar-pit": Picture("seasonal", "run", "Heat by month"),
    "study-estate": Picture("estate", "run --year 2030", "Gain on the reference"),
}


def report(picture: Picture, folder: Path) -> Path:
    """The report of the picture's command, which is run if need be."""
    command, *options = picture.command.split()
    out = folder / f"{picture.example}-{command}"
    page = out / ("plan.html" if command == "plan" else "report.html")
    if not page.is_file():
        run = [sys.executable, "-m", "heatshift", command, example(picture.example).file, *options, "--out", out]
        subprocess.run(run, check=True, stdout=subprocess.DEVNULL)
    return page


def with_one_chart(page: str, title: str) -> str:
    """The report with only its first chart of that title, at full width."""
    figures = re.compile(r"(?s)<figure[^>]*>(\s*<h3>(.*?)</h3>.*?</figure>)")
    wanted = next(found for found in figures.finditer(page) if unescape(found[2]).startswith(title))
    return figures.sub(lambda found: f"<figure>{found[1]}" if found.start() == wanted.start() else "", page)


def main() -> None:
    folder, *names = sys.argv[1:] or sys.exit(__doc__)
    with chromium() as browser:
        for name in names or PICTURES:
            picture = PICTURES[name]
            page = browser.new_page(viewport={"width": picture.width, "height": picture.height})
            page.set_default_timeout(120_000)
            text = report(picture, Path(folder)).read_text("utf-8")
            page.set_content(with_one_chart(text, picture.title) if picture.title else text)
            page.wait_for_selector("body[data-drawn]")
            for button in picture.buttons:
                page.get_by_role("button", name=button).click()
            size = len((page.locator("figure") if picture.title else page).screenshot(path=IMAGES / f"{name}.png"))
            print(f"{name}.png: {size:,} bytes{', which is too large' if size > MOST_BYTES else ''}", flush=True)
            page.close()


if __name__ == "__main__":
    main()
