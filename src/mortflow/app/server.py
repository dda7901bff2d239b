"""Serves the app to this computer alone, under an address that only its user knows."""

import logging
import secrets
import socket
import webbrowser
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from werkzeug.serving import make_server
from werkzeug.wrappers import Response

from mortflow.app.folder import Folder
from mortflow.app.pages import create_app
from mortflow.errors import RunError

LOOPBACK = "127.0.0.1"


class Guard:
    """Lets through only requests for our own host, from our own pages, that start with the token.

    The token is part of every path, and not a cookie, which other ports of this host could read.
    """

    def __init__(self, app: Any, port: int) -> None:
        self.app, self.token = app, secrets.token_urlsafe(24)
        self.hosts = {f"{name}:{port}" for name in (LOOPBACK, "localhost")}
        self.address = f"http://{LOOPBACK}:{port}/{self.token}/"

    def __call__(self, environ: dict[str, Any], start: Any) -> Iterable[bytes]:
        host = environ.get("HTTP_HOST", "")
        token, _, path = environ["PATH_INFO"].removeprefix("/").partition("/")
        ours = host in self.hosts and environ.get("HTTP_ORIGIN") in (None, f"http://{host}")
        if not (ours and secrets.compare_digest(token.encode(), self.token.encode())):
            return Response("Open the address that mortflow printed.", 403)(environ, start)
        return self.app(environ | {"SCRIPT_NAME": f"/{token}", "PATH_INFO": f"/{path}"}, start)


def serve(root: Path, port: int, in_browser: bool, language: str | None) -> None:
    """Runs until it is interrupted, and then stops any run that it started."""
    try:
        folder = Folder(root)
        listening = socket.create_server((LOOPBACK, port))
    except (OSError, OverflowError) as error:
        raise RunError(f"The app cannot start ({error}). Try another folder or --port.") from None
    port = listening.getsockname()[1]
    guard = Guard(create_app(folder, language), port)
    # The log would repeat the token on every line.
    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    server = make_server(LOOPBACK, port, guard, threaded=True, fd=listening.fileno())
    print(
        f"mortflow is at {guard.address}\nStudies are in {folder.root}. Ctrl+C stops it.",
        flush=True,
    )
    if in_browser:
        webbrowser.open(guard.address)
    try:
        server.serve_forever()
    finally:
        for run in folder.runs.values():
            run.cancel()
