"""The studio's server, on this computer's loopback address only."""

import asyncio
import os
import secrets
import socket
from pathlib import Path

import uvicorn

from heatshift.errors import InputError
from heatshift.series.paths import typed_path
from heatshift.studio.app import application
from heatshift.studio.folder import Folder
from heatshift.studio.guard import Guard
from heatshift.studio.project import OpenScenario
from heatshift.studio.session import Session

_LOOPBACK = "127.0.0.1"


class Studio(uvicorn.Server):
    """Listens from the moment it is made. `place` is a scenario file or a project folder; port 0 is any free one."""

    def __init__(self, place: Path, port: int = 0) -> None:
        place = typed_path(place)
        folder = Folder(place if place.is_dir() else place.parent)
        self.session = Session(folder, None if place.is_dir() else OpenScenario.from_file(folder, place))
        self._socket = _listening(port)
        port, token = self._socket.getsockname()[1], secrets.token_urlsafe(18)
        self.address = f"http://{_LOOPBACK}:{port}/{token}/"
        app = Guard(application(self.session), token, port)
        super().__init__(
            uvicorn.Config(app, log_level="error", lifespan="off", ws="none", proxy_headers=False, log_config=None)
        )

    def serve_until_stopped(self) -> None:
        self.session.live.start()
        try:
            self.run([self._socket])
        finally:
            self.session.close()

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        """Requests that wait for a solver would hold the server up."""
        await asyncio.to_thread(self.session.close)
        await super().shutdown(sockets)


def _listening(port: int) -> socket.socket:
    try:
        listener = socket.create_server((_LOOPBACK, port))
    except OSError as error:
        cause = f"The studio cannot listen on port {port}: {os.strerror(error.errno or 0)}."
        raise InputError(cause, "Choose another with --port, or leave that out.") from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # or each small answer waits 40 ms
    return listener
