"""`make validate`: compare with the publications and with measurements, and rewrite docs/validation.md."""

import sys
from importlib import import_module
from pathlib import Path

from validation.harness import DATA

PAGE = Path(__file__).parents[1] / "docs" / "validation.md"
TOPICS = ("siddiqui", "money", "market", "demand", "temperatures", "prosumer", "lyden")
INTRODUCTION = """\
# Validation

`make validate` writes this page. It sets heatshift's figures beside those of the five publications, and beside
measurements. Most of the publications' own inputs are private, so public series stand in for them; each section says
where. The data is not shipped: set `HEATSHIFT_DATA` to its folder.

The tables from each publication's sections and equations to their function and test end the pages on
[demand](demand.md), [temperatures](temperatures.md), [strategies](strategies.md), [the site](site.md),
[economics](economics.md), [the power system](market-model.md) and [the prosumer](prosumer.md).
"""


def main() -> None:
    if not DATA.is_dir():
        sys.exit(f"{DATA} is absent. Set HEATSHIFT_DATA to the folder that holds series/ and exports/.")
    sections = []
    for topic in TOPICS:
        print(topic, file=sys.stderr, flush=True)
        sections.append(import_module(f"validation.{topic}").section().strip() + "\n")
    PAGE.write_text("\n".join([INTRODUCTION, *sections]), encoding="utf-8")


if __name__ == "__main__":
    main()
