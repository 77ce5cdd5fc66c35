"""One line of JSON for each message between launchtest and the bridge."""

from __future__ import annotations

from collections import deque
import json
import os
import select
import threading
from typing import Any, Callable, Container, Dict

Message = Dict[str, Any]

_BYTES_PER_READ = 64 * 1024


class Channel:
    """Any thread may send. Only the main thread receives."""

    def __init__(self, incoming: int, outgoing: int) -> None:
        # launchtest has no more to say, though some of what it said may be unread.
        self.closed = False
        # How many messages have been taken, not counting the output of processes.
        self.seen = 0
        self._incoming = incoming
        self._outgoing = outgoing
        self._unread: deque[Message] = deque()
        self._unfinished_line = b''
        self._sending = threading.RLock()

    @classmethod
    def from_standard_streams(cls) -> Channel:
        """Take stdin and stdout away, so that a launch file's `input` and `print` cannot disturb the messages."""
        channel = cls(os.dup(0), os.dup(1))
        with open(os.devnull) as nothing:
            os.dup2(nothing.fileno(), 0)
        os.dup2(2, 1)
        return channel

    def fileno(self) -> int:
        return self._incoming

    def close(self) -> None:
        os.close(self._incoming)
        os.close(self._outgoing)

    def divert(self, kinds: Container[str], take: Callable[[Message], None]) -> None:
        """From now on, give messages of these kinds to `take`, on another thread. Nothing may be unread."""
        source = open(self._incoming, 'rb')
        self._incoming, rest = os.pipe()

        def sort() -> None:
            with source, open(rest, 'wb') as others:
                for line in source:
                    message = json.loads(line)
                    if message['type'] in kinds:
                        take(message)
                    else:
                        others.write(line)
                        others.flush()

        threading.Thread(target=sort, name='launchtest', daemon=True).start()

    def poll(self) -> Message | None:
        """Give the next message, if it has arrived."""
        while not self._unread and self._read(timeout=0):
            pass
        return self._take(self._unread[0]) if self._unread else None

    def wait_for(self, wanted: Callable[[Message], bool]) -> Message | None:
        """Block until a message arrives, and leave the others for later. Give None if it never will."""
        while True:
            message = next(filter(wanted, self._unread), None)
            if message is not None:
                return self._take(message)
            if not self._read(timeout=None):
                return None

    def send(self, kind: str, **fields: Any) -> None:
        """Fields that are None are left out."""
        given = {name: value for name, value in fields.items() if value is not None}
        unsent = (json.dumps({'type': kind, **given}) + '\n').encode()
        with self._sending:
            while unsent:
                unsent = unsent[os.write(self._outgoing, unsent):]

    def _take(self, message: Message) -> Message:
        self._unread.remove(message)
        if message['type'] != 'output':
            self.seen += 1
        return message

    def _read(self, timeout: float | None) -> bool:
        """Tell whether there was anything to read."""
        readable, _, _ = select.select([self._incoming], [], [], timeout)
        if not readable:
            return False
        data = os.read(self._incoming, _BYTES_PER_READ)
        self.closed = not data
        *lines, self._unfinished_line = (self._unfinished_line + data).split(b'\n')
        self._unread.extend(map(json.loads, lines))
        return not self.closed
