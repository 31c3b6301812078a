"""The web server."""

from collections.abc import Iterable
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from waitress.server import create_server

from fieldops.errors import Conflict
from fieldops.tables.limits import MOST_FILE_BYTES

THREADS = 8
# Idle ones count too, for two minutes. Each may hold three descriptors, and `select` takes none above 1,023.
MOST_CONNECTIONS = 300


def listen(application: WSGIApplication, host: str, port: int, *, behind_tls: bool = False) -> Any:
    """Behind a TLS proxy, a request counts as secure unless X-Forwarded-Proto says otherwise."""
    try:
        return create_server(
            _with_no_body_for_head(application),
            host=host,
            port=port,
            threads=THREADS,
            connection_limit=MOST_CONNECTIONS,
            max_request_body_size=MOST_FILE_BYTES + 2**20,  # the rest is the form around the file
            ident="fieldops",
            url_scheme="https" if behind_tls else "http",
            clear_untrusted_proxy_headers=not behind_tls,
        )
    except (OSError, ValueError) as error:
        message = f"Cannot listen on {host}:{port}: {error}."
        raise Conflict("cannot_listen", message, "Choose another with --port.") from None


def _with_no_body_for_head(application: WSGIApplication) -> WSGIApplication:
    """Django and waitress each leave this to the other. A client would take the body for its next answer."""

    def answer(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        body = application(environ, start_response)
        if environ["REQUEST_METHOD"] != "HEAD":
            return body
        if hasattr(body, "close"):
            body.close()
        return ()

    return answer
