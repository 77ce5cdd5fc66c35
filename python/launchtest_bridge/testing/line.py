"""What the tests tell launchtest, and the little that it tells them."""

from __future__ import annotations

import math
import os
import sys
import threading
import time
from typing import Any

from ..channel import Channel, Message

# Each message leaves this among what is printed, so that launchtest can put the two in order.
_MARK = b'\0launchtest\0'


class Line:
    """Any thread may use it, whatever the main thread is doing."""

    def __init__(self, channel: Channel) -> None:
        # No further test is to start.
        self.halted = False
        self._channel = channel
        self._printed = os.dup(2)
        self._answers = threading.Semaphore(0)
        self._sending = threading.RLock()
        self._is_silent = False
        # When the latest wait for launchtest ended. During one, that is still to come.
        self.answered_at = 0.0
        channel.divert(('tests-proceed', 'tests-halt'), self._take)

    def send(self, kind: str, **fields: Any) -> bool:
        """Tell whether the message was sent."""
        with self._sending:
            if self._is_silent:
                return False
            _flush()
            os.write(self._printed, _MARK)
            self._channel.send(kind, **fields)
            return True

    def ask(self, kind: str, **fields: Any) -> None:
        """Send a message, and wait until launchtest lets the tests proceed."""
        self.answered_at = math.inf
        if self.send(kind, **fields):
            self._answers.acquire()
        self.answered_at = time.monotonic()

    def report(self, owner: Message, outcome: Message) -> None:
        """Send a result. After a failure, wait until launchtest has held the launch, or has halted the run."""
        tell = self.ask if 'failures' in outcome else self.send
        tell('tests-result', owner=owner, outcome=outcome)

    def finish(self, **fields: Any) -> None:
        """Send the last message. A test that is still running has no more to say."""
        with self._sending:
            self.send('tests-end', **fields)
            self._is_silent = True
            self.halted = True

    def _take(self, message: Message) -> None:
        if message['type'] == 'tests-halt':
            self.halted = True
        else:
            self._answers.release()


def _flush() -> None:
    for stream in (sys.__stdout__, sys.__stderr__):
        if stream is not None and not stream.closed:
            stream.flush()
