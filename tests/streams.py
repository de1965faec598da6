"""Blocking clients for the daemon's streams, which read only when they are told to."""

from __future__ import annotations

import json
import socket
import time
from collections import deque
from typing import Any, Callable, TypeVar

from harness import PATIENCE, Daemon, metadata
from websockets.client import ClientConnection
from websockets.frames import Frame, Opcode
from websockets.uri import parse_uri

SMALL_BUFFER = 4096  # a receive buffer that holds next to nothing, like the far end of a slow link
Self = TypeVar("Self", bound="Connection")


class Connection:
    """A bare TCP connection to the daemon. `on_read` is told the size of each piece that is read."""

    describe: Callable[[bytes], Any] = staticmethod(metadata)  # reads what a frame says of itself

    def __init__(self, daemon: Daemon, small_buffer: bool = False, port: int | None = None) -> None:
        self.socket = socket.socket()
        self.piece_size = 1 << 18
        if small_buffer:
            self.piece_size = SMALL_BUFFER
            self.socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, SMALL_BUFFER)
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.socket.settimeout(PATIENCE)
        self.socket.connect(("127.0.0.1", port or daemon.port))
        self.on_read: Callable[[int], object] = lambda size: None

    def read_piece(self) -> bytes:
        """Returns what has arrived, and raises EOFError once the daemon has closed the connection."""
        try:
            piece = self.socket.recv(self.piece_size)
        except ConnectionResetError as error:
            raise EOFError from error
        if not piece:
            raise EOFError
        self.on_read(len(piece))
        return piece

    def read_to_end(self) -> bytes:
        """Returns all that comes until the daemon closes the connection."""
        pieces = []
        try:
            while True:
                pieces.append(self.read_piece())
        except EOFError:
            return b"".join(pieces)

    def close(self) -> None:
        self.socket.close()

    def __enter__(self: Self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class Mjpeg(Connection):
    """Reads /stream.mjpg, and insists on the exact framing that camera clients need."""

    def __init__(self, daemon: Daemon, path: str = "/stream.mjpg", **options: Any) -> None:
        super().__init__(daemon, **options)
        self.buffer = bytearray()
        self.socket.sendall(f"GET {path} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode())
        status = self._line()
        assert status.split()[1] == "200", status
        self.headers = self._headers()
        self.boundary = "--" + self.headers["Content-Type"].split("boundary=")[1]
        self.part_headers: dict[str, str] = {}

    def _take(self, size: int) -> bytes:
        while len(self.buffer) < size:
            self.buffer += self.read_piece()
        taken = bytes(self.buffer[:size])
        del self.buffer[:size]
        return taken

    def _line(self) -> str:
        while (end := self.buffer.find(b"\r\n")) < 0:
            self.buffer += self.read_piece()
        return self._take(end + 2)[:-2].decode()

    def _headers(self) -> dict[str, str]:
        return {name: value for name, _, value in (line.partition(": ") for line in iter(self._line, ""))}

    def frame(self) -> bytes:
        """Returns the next JPEG, once the boundary after it has come too."""
        if not self.part_headers:
            assert self._line() == self.boundary
        self.part_headers = self._headers()
        jpeg = self._take(int(self.part_headers["Content-Length"]))
        assert [self._line(), self._line()] == ["", self.boundary]
        return jpeg


class WebSocket(Connection):
    """A client of /ws: WebSocket(daemon, "frames=0"). With ack=1, `frame` acknowledges unless told not to."""

    def __init__(self, daemon: Daemon, query: str = "", path: str = "/ws", **options: Any) -> None:
        super().__init__(daemon, **options)
        self.protocol = ClientConnection(parse_uri(f"ws://localhost{path}?{query}"), max_size=None)
        self.acknowledging = "ack=1" in query
        self.frames: deque[bytes] = deque()
        self.messages: deque[Any] = deque()
        self.fragments: list[Frame] = []
        self.pongs: list[bytes] = []
        self.last_id = 0
        self.protocol.send_request(self.protocol.connect())
        self._flush()
        while self.protocol.state.name == "CONNECTING":
            self.pump()

    def _flush(self) -> None:
        self.socket.sendall(b"".join(self.protocol.data_to_send()))

    def pump(self) -> None:
        """Reads one piece, and sorts whole messages into `frames` and `messages`."""
        self.protocol.receive_data(self.read_piece())
        if self.protocol.handshake_exc:
            raise self.protocol.handshake_exc
        for event in self.protocol.events_received():
            if isinstance(event, Frame) and event.opcode in (Opcode.TEXT, Opcode.BINARY, Opcode.CONT):
                self.fragments.append(event)
                if event.fin:
                    self._sort(b"".join(part.data for part in self.fragments))
            elif isinstance(event, Frame) and event.opcode == Opcode.PONG:
                self.pongs.append(event.data)
        if self.protocol.close_rcvd is None:
            self._flush()

    def _sort(self, data: bytes) -> None:
        if self.fragments[0].opcode == Opcode.BINARY:
            self.frames.append(data)
        else:
            self.messages.append(json.loads(data))
        self.fragments.clear()

    def send(self, message: Any) -> None:
        """Sends bytes as a binary message, a string as it is, and anything else as JSON."""
        if isinstance(message, bytes):
            self.protocol.send_binary(message)
        else:
            self.protocol.send_text((message if isinstance(message, str) else json.dumps(message)).encode())
        self._flush()

    def message(self, **wanted: Any) -> Any:
        """Takes the first text message with these members, as in message(type="state"). Others stay."""
        deadline = time.monotonic() + PATIENCE
        while True:
            for message in self.messages:
                if all(message.get(key) == value for key, value in wanted.items()):
                    self.messages.remove(message)
                    return message
            assert time.monotonic() < deadline, f"no message came with {wanted}"
            self.pump()

    def call(self, method: str, path: str, body: Any = None) -> Any:
        """Sends a command and returns its whole reply."""
        self.last_id += 1
        self.send({"id": self.last_id, "method": method, "path": path, **({} if body is None else {"body": body})})
        return self.message(id=self.last_id)

    def frame(self, acknowledge: bool = True) -> bytes:
        """Returns the next binary message."""
        deadline = time.monotonic() + PATIENCE  # pings keep the socket from timing out
        while not self.frames:
            assert time.monotonic() < deadline, "no frame came"
            self.pump()
        frame = self.frames.popleft()
        if self.acknowledging and acknowledge:
            self.send({"type": "ack", "seq": self.describe(frame)["seq"]})
        return frame

    def close_code(self) -> int:
        """Reads until the daemon closes the WebSocket, and returns its code."""
        while self.protocol.close_rcvd is None:
            self.pump()
        return self.protocol.close_rcvd.code


def raw_frame(opcode: int, payload: bytes, final: bool = True, masked: bool = True) -> bytes:
    """Returns a WebSocket frame, which need not keep the rules. Its mask is zero, and so costs nothing."""
    size = len(payload)
    code, extended = (size, b"") if size < 126 else (126, size.to_bytes(2, "big")) if size < 1 << 16 else (
        127, size.to_bytes(8, "big"))
    return bytes([final << 7 | opcode, masked << 7 | code]) + extended + bytes(4 * masked) + payload


def frame_showing(stream: Any, revision: int) -> bytes:
    """Reads up to the first frame that shows a revision."""
    while stream.describe(frame := bytes(stream.frame()))["revision"] < revision:
        pass
    return frame


def command(daemon: Daemon, path: str, body: Any) -> int:
    """Patches, and returns the command's revision."""
    return int(daemon.request("PATCH", path, body).ok().headers["Fjord-Revision"])


def metric(daemon: Daemon, name: str) -> float:
    """Returns one sample of /metrics; the name includes its labels."""
    lines = daemon.request("GET", "/metrics").ok().body.decode().splitlines()
    return next(float(line.split()[-1]) for line in lines if line.startswith(name + " "))
