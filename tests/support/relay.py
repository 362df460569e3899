"""Stands between a server under test and its database, so that a test can cut the line."""

import select
import socket
import socketserver
import threading
from contextlib import contextmanager, suppress
from urllib.parse import urlsplit


class _Line(socketserver.BaseRequestHandler):
    def handle(self):
        with suppress(OSError), socket.create_connection(self.server.target) as far:
            far.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            self.request.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            other = {self.request: far, far: self.request}
            while True:
                for end in select.select(list(other), [], [])[0]:
                    if self.server.cut or not (data := end.recv(65536)):
                        return
                    other[end].sendall(data)


@contextmanager
def relay(url):
    """Yields the relay. Its `url` leads to the same database, unless `cut` is set."""
    address = urlsplit(url)
    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), _Line) as server:
        server.daemon_threads, server.cut = True, False
        server.target = (address.hostname, address.port or 5432)
        user, at, _ = address.netloc.rpartition("@")
        server.url = address._replace(netloc=f"{user}{at}127.0.0.1:{server.server_address[1]}").geturl()
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
