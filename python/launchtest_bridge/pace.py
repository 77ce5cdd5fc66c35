"""Finds the moments at which `launch` has reacted to all that has happened."""

from __future__ import annotations

import asyncio
from typing import Callable

from launch import LaunchContext

from . import internals

# News wakes a chain of a few tasks before its event is queued, and each link takes a turn of the loop.
_QUIET_TURNS = 12
# Handlers that keep each other busy for ever must not keep the news out.
_MOST_TURNS = 5000


class Pace:
    """Calls a function each time that the events have died down. It makes no task, which a file could see."""

    def __init__(self, context: LaunchContext, loop: asyncio.AbstractEventLoop, on_quiet: Callable[[], None]) -> None:
        self.is_quiet = True
        self._context = context
        self._loop = loop
        self._on_quiet = on_quiet
        self._quiet_turns = 0

    def stir(self) -> None:
        """Say that something has happened."""
        self._quiet_turns = 0
        if self.is_quiet:
            self.is_quiet = False
            self._loop.call_soon(self._turn, 1)

    def stir_soon(self, *_: object) -> None:
        """Say so from any thread, or as a callback."""
        self._loop.call_soon_threadsafe(self.stir)

    def _turn(self, number: int) -> None:
        self._quiet_turns = 0 if internals.has_events(self._context) else self._quiet_turns + 1
        if self._quiet_turns < _QUIET_TURNS and number < _MOST_TURNS:
            self._loop.call_soon(self._turn, number + 1)
        else:
            self.is_quiet = True
            self._on_quiet()
