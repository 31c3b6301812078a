import socket
from contextlib import ExitStack
from urllib.parse import urlsplit

from tests.support.processes import installation


def test_connections_that_browsers_leave_open_do_not_shut_others_out(tmp_path):
    with installation("sqlite", tmp_path) as installed, ExitStack() as stack:
        address = ("127.0.0.1", urlsplit(installed.serve().root).port)
        for _ in range(150):
            # Less than the two minutes after which the server closes an idle connection.
            client = stack.enter_context(socket.create_connection(address, timeout=30))
            client.sendall(b"GET /health/live/ HTTP/1.1\r\nHost: localhost\r\n\r\n")
            assert stack.enter_context(client.makefile("rb")).readline().startswith(b"HTTP/1.1 200")
