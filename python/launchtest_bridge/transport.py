"""Stand-ins for what asyncio gives `launch` for a process, here one that launchtest runs."""

from __future__ import annotations

import asyncio
import base64
import signal
from typing import Any, Callable

# Sends launchtest a message about one process.
Request = Callable[..., None]


class InputPipe(asyncio.WriteTransport):
    """The stdin of a process."""

    def __init__(self, request: Request) -> None:
        super().__init__()
        self._request = request
        self._closed = False

    def write(self, data: Any) -> None:
        if not self._closed:
            self._request('write', data=base64.b64encode(data).decode(), end=False)

    def can_write_eof(self) -> bool:
        return True

    def write_eof(self) -> None:
        if not self._closed:
            self._closed = True
            self._request('write', data='', end=True)

    def close(self) -> None:
        self.write_eof()

    def abort(self) -> None:
        self.write_eof()

    def is_closing(self) -> bool:
        return self._closed

    def get_write_buffer_size(self) -> int:
        return 0


class Transport(asyncio.SubprocessTransport):
    """One life of a process."""

    def __init__(self, pid: int, protocol: Any, request: Request) -> None:
        super().__init__()
        self._pid = pid
        self._protocol = protocol
        self._request = request
        self._input = InputPipe(request)
        self._returncode: int | None = None
        self._closed = False

    def deliver_output(self, stream: str, data: bytes) -> None:
        self._protocol.pipe_data_received(1 if stream == 'stdout' else 2, data)

    def deliver_exit(self, returncode: int) -> None:
        self._returncode = returncode
        self._protocol.process_exited()

    def get_pid(self) -> int:
        return self._pid

    def get_returncode(self) -> int | None:
        return self._returncode

    def get_protocol(self) -> Any:
        return self._protocol

    def set_protocol(self, protocol: Any) -> None:
        self._protocol = protocol

    def get_pipe_transport(self, fd: int) -> InputPipe | None:
        return self._input if fd == 0 else None

    def send_signal(self, signal: int) -> None:
        if self._returncode is not None:
            raise ProcessLookupError()
        self._request('signal', signal=int(signal))

    def terminate(self) -> None:
        self.send_signal(signal.SIGTERM)

    def kill(self) -> None:
        self.send_signal(signal.SIGKILL)

    def close(self) -> None:
        if not self._closed and self._returncode is None:
            self.kill()
        self._closed = True

    def is_closing(self) -> bool:
        return self._closed
