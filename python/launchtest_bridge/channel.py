"""One line of JSON for each message, on what were stdin and stdout."""

from __future__ import annotations

import json
import os
import threading
from typing import Any, Dict

Message = Dict[str, Any]


class Channel:
    """Takes stdin and stdout for itself, so that a launch file's `print` cannot disturb it."""

    def __init__(self) -> None:
        self._input = os.fdopen(os.dup(0), 'rb')
        self._output = os.fdopen(os.dup(1), 'w')
        self._lock = threading.Lock()
        with open(os.devnull) as nothing:
            os.dup2(nothing.fileno(), 0)
        os.dup2(2, 1)

    def receive(self) -> Message | None:
        """Wait for a message. Give None once launchtest has no more to say."""
        line = self._input.readline()
        return json.loads(line) if line else None

    def send(self, kind: str, **fields: Any) -> None:
        """Send a message, from any thread. Fields that are None are left out."""
        given = {name: value for name, value in fields.items() if value is not None}
        line = json.dumps({'type': kind, **given})
        with self._lock:
            print(line, file=self._output, flush=True)
