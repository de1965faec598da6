"""Clients that ask as much of the daemon as its limits allow. Used by the benchmark and the soak."""

from __future__ import annotations

import json
import selectors
import socket
import time
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from typing import Any, Callable

from harness import Daemon
from streams import Connection, raw_frame

UPGRADE = (b"GET /ws?frames=0 HTTP/1.1\r\nHost: localhost\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n"
           b"Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n")
NOWHERE = bytearray(1 << 20)


def boxes(count: int, height: float = -50) -> dict[str, Any]:
    """Returns a patch with so many objects. They stand behind the camera, and cost the loop but not the renderer."""
    return {"objects": {f"box-{i}": {"shape": "box", "position": [i % 200 * 1.5, height, 500 + i // 200 * 1.5]}
                        for i in range(count)}}


def convoy(count: int, height: float) -> dict[str, Any]:
    """Returns a patch that sends the boxes along paths. For 20,000 it has nearly the most values that a body may."""
    return {"objects": {f"box-{i}": {"path": {"points": [[leg, height, leg % 2] for leg in range(11)]}}
                        for i in range(count)}}


def numbers() -> dict[str, Any]:
    """Returns a body close to both limits, of bytes and of values. It is refused once it has been parsed."""
    return {"unknown": [0.123456789012] * 999_000}


def request(method: str, path: str, body: Any = None) -> bytes:
    text = b"" if body is None else json.dumps(body).encode()
    return f"{method} {path} HTTP/1.1\r\nHost: localhost\r\nContent-Length: {len(text)}\r\n\r\n".encode() + text


def message(method: str, path: str, body: Any = None) -> bytes:
    command = {"method": method, "path": path, **({} if body is None else {"body": body})}
    return raw_frame(1, json.dumps(command).encode())


@dataclass
class Flood:
    """So many connections, each of which sends `data` without waiting for answers, and throws those away."""

    connections: int
    data: bytes
    websocket: bool = False
    reads: bool = True

    def run(self, daemon: Daemon, seconds: float) -> None:
        """Ends every connection after that long, whatever has been answered."""
        end = time.monotonic() + seconds
        with ExitStack() as stack, selectors.DefaultSelector() as selector:
            clients = [stack.enter_context(Connection(daemon)) for _ in range(self.connections)]
            for client in clients if self.websocket else []:
                client.socket.sendall(UPGRADE)
            for client in clients:
                assert not self.websocket or client.socket.recv(12) == b"HTTP/1.1 101"
                client.socket.setblocking(False)
                selector.register(client.socket, selectors.EVENT_WRITE | selectors.EVENT_READ * self.reads,
                                  memoryview(self.data))
            while time.monotonic() < end:
                for key, events in selector.select(0.05):
                    self._serve(selector, key, events)

    def _serve(self, selector: selectors.BaseSelector, key: selectors.SelectorKey, events: int) -> None:
        client, unsent, wanted = key.fileobj, key.data, 0
        assert isinstance(client, socket.socket)
        with suppress(ConnectionError):
            if events & selectors.EVENT_WRITE and unsent:
                unsent = unsent[client.send(unsent[:len(NOWHERE)]):]
            if not events & selectors.EVENT_READ or client.recv_into(NOWHERE, 0, socket.MSG_TRUNC):
                wanted = selectors.EVENT_WRITE * bool(unsent) | selectors.EVENT_READ * self.reads
        if wanted:
            selector.modify(client, wanted, unsent)
        else:
            selector.unregister(client)


# What the view token allows, whatever the world holds.
READING_FLOODS: dict[str, Callable[[], Flood]] = {
    "48 WebSockets, 90 `GET /openapi.json` each": lambda: Flood(48, message("GET", "/openapi.json") * 90, True),
    "One WebSocket, 90 `GET /state`": lambda: Flood(1, message("GET", "/state") * 90, True),
    "48 WebSockets, 90 `GET /state` each, unread": lambda: Flood(48, message("GET", "/state") * 90, True, False),
    "200 connections, pipelined `GET /state`": lambda: Flood(200, request("GET", "/api/v1/state") * 90),
    "200 connections, pipelined `/metrics`": lambda: Flood(200, request("GET", "/metrics") * 2000),
    "200 connections asking for an unknown id": lambda: Flood(200, request("GET", "/api/v1/objects/box-x123") * 500),
    "200 WebSockets, tiny messages and pings": lambda: Flood(200, (raw_frame(1, b"{}") + raw_frame(9, b"")) * 50_000,
                                                             True),
    "16 connections, 16 MiB bodies": lambda: Flood(16, request("POST", "/api/v1/pick", numbers()) * 2),
    "16 WebSockets, 16 MiB messages": lambda: Flood(16, message("POST", "/pick", numbers()) * 2, True),
}
