"""`heatshift studio`."""

from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from heatshift.cli.common import say

Place = Annotated[
    Path | None,
    typer.Argument(metavar="[SCENARIO]", help="A scenario file, or a folder to work in. Default: this folder."),
]
Port = Annotated[int, typer.Option(min=0, max=65535, show_default=False, help="Default: any free port.")]
NoBrowser = Annotated[bool, typer.Option("--no-browser", help="Only print the address.")]


def studio(scenario: Place = None, port: Port = 0, no_browser: NoBrowser = False) -> None:
    """Work on a scenario in the browser, re-optimised as a slider moves."""
    import threading
    import webbrowser

    from heatshift.studio.server import Studio

    server = Studio(scenario or Path.cwd(), port)
    print(server.address, flush=True)
    say(f"The studio is at this address, and works in {server.session.folder.root}. Save, then stop it with Ctrl+C.")
    if not no_browser:
        threading.Thread(target=webbrowser.open, args=[server.address], daemon=True).start()
    with suppress(KeyboardInterrupt):
        server.serve_until_stopped()
