"""Makes `launch` ask launchtest for its processes, and tells `launch` what becomes of them."""

from __future__ import annotations

import asyncio
import base64
from contextvars import ContextVar
import shlex
import signal
from typing import Any, Callable, Iterable, Iterator

from launch import Event, LaunchContext
from launch.actions import EmitEvent, ExecuteLocal, TimerAction
from launch.events import Shutdown

from . import describe, internals
from .channel import Channel, Message
from .inheritance import Inheritance
from .log_relay import files_output, shows_output
from .places import place_of
from .transport import Transport
from .wrapping import wrap

# The task that runs a process inherits this from its action, through all lives.
_current: ContextVar[RemoteProcess] = ContextVar('current_process')

_GONE = {'type': 'gone'}


def _events_of(actions: Iterable[Any]) -> Iterator[Event]:
    for action in actions:
        if isinstance(action, EmitEvent):
            yield action.event
        elif isinstance(action, TimerAction):
            yield from _events_of(action.actions)


class RemoteProcess:
    """A process action through all its lives."""

    def __init__(self, number: int, action: ExecuteLocal, context: LaunchContext, channel: Channel) -> None:
        self.number = number
        self.action = action
        # What must be worked out in the action's own scope, which has ended when the process starts.
        self.settings: Message = {}
        # The events with which `launch` would stop the process. Handlers see them, but launchtest sends the signals.
        self.stop_events: list[Event] = []
        self._context = context
        self._channel = channel
        self._life: Transport | None = None
        self._respawn: asyncio.Future[Message] | None = None
        self._requested = False

    @property
    def is_over(self) -> bool:
        return bool(self.action.get_asyncio_future().done())

    async def begin(self, make_protocol: Callable[[], Any], command: Message) -> tuple[Transport, Any]:
        """Return when the next life has begun."""
        answer = await self._next_life() if self._requested else self._first_life(command)
        if answer['type'] != 'started':
            raise ProcessLookupError('launchtest did not start the process')
        protocol = make_protocol()
        self._life = Transport(answer['pid'], protocol, self.request)
        protocol.connection_made(self._life)
        return self._life, protocol

    def take(self, message: Message) -> None:
        if self._respawn is not None and not self._respawn.done():
            self._respawn.set_result(message)
        elif self._life is None:
            return
        elif message['type'] == 'output':
            self._life.deliver_output(message['stream'], base64.b64decode(message['data']))
        else:
            # launchtest decides on a respawn and waits out its delay; `launch` only follows.
            internals.follow_respawn(self.action, message.get('respawning', False))
            self._life.deliver_exit(message.get('returncode', -signal.SIGKILL))
            self._life = None

    def request(self, kind: str, **fields: Any) -> None:
        cause = self._context.get_locals_as_dict().get('event')
        if kind != 'signal' or cause not in self.stop_events:
            self._channel.send(kind, id=self.number, **fields)

    def _first_life(self, command: Message) -> Message:
        """Block the loop as a real start does, so that no timer finds a process that has yet to start."""
        self._requested = True
        self.request('spawn', **self.settings, **command)
        return self._channel.wait_for(lambda message: message.get('id') == self.number) or _GONE

    async def _next_life(self) -> Message:
        self._respawn = asyncio.get_running_loop().create_future()
        return await self._respawn


class Processes:
    """Patches `launch`, and holds each process at the index of its id."""

    def __init__(self, channel: Channel, context: LaunchContext, original: dict[str, str]) -> None:
        self.all: list[RemoteProcess] = []
        # While this is true, a new handler is the action's own.
        self.executing = False
        self._channel = channel
        self._context = context
        self._original = original
        self._inherited = Inheritance()
        wrap(ExecuteLocal, 'execute', self._execute)
        internals.wrap_process_start(self._route_start)
        internals.wrap_process_stop(self._stop)

    def of(self, action: Any) -> RemoteProcess | None:
        return next((each for each in self.all if each.action is action), None)

    def any_running(self) -> bool:
        return not all(each.is_over for each in self.all)

    def abandon(self) -> None:
        """End every process for `launch`, since launchtest will tell no more."""
        for process in self.all:
            process.take(_GONE)

    def _execute(self, original: Callable[..., Any], action: ExecuteLocal, context: LaunchContext) -> Any:
        # A post-shutdown test may run a launch service of its own, whose processes are its own children.
        if context is not self._context:
            return original(action, context)
        process = RemoteProcess(len(self.all), action, context, self._channel)
        outer = _current.set(process)
        self.executing = True
        try:
            result = original(action, context)
        finally:
            self.executing = False
            _current.reset(outer)
        if action.get_asyncio_future() is not None:
            self._admit(process, context)
        elif context.is_shutdown and action.process_details:
            self._channel.send('too-late', name=describe.base_name(action), location=place_of(action))
        return result

    def _admit(self, process: RemoteProcess, context: LaunchContext) -> None:
        self.all.append(process)
        name = process.action.process_details['name']
        process.settings = {
            **describe.settings(process.action, context),
            'echo': shows_output(name),
            'listen': files_output(name) or bool(internals.process_option(process.action, 'cached_output')),
        }

    def _route_start(self, original: Callable[..., Any], *args: Any, **kwargs: Any) -> Any:
        if _current.get(None) is None:
            return original(*args, **kwargs)
        return self._start(*args, **kwargs)

    async def _start(
        self,
        protocol_class: Callable[[], Any],
        cmd: list[str],
        cwd: str | None = None,
        env: dict[str, str] | None = None,
        shell: bool = False,
        emulate_tty: bool = False,
        stderr_to_stdout: bool = True,
    ) -> tuple[Transport, Any]:
        prefix = shlex.join(Inheritance().prefix_since(self._inherited))
        if prefix and shell is True:
            cmd, shell = ['/bin/sh', '-c', ' '.join(cmd)], False
        command = describe.command(cmd, cwd, env, shell, self._original)
        command.update(prefix=prefix, emulateTty=bool(emulate_tty))
        return await _current.get().begin(protocol_class, command)

    def _stop(self, original: Callable[..., Any], action: ExecuteLocal, context: LaunchContext, **options: Any) -> Any:
        steps = original(action, context, **options)
        process = self.of(action)
        if process and steps:
            process.stop_events = list(_events_of(steps))
            # At a shutdown, launchtest stops every process in its own order.
            if not isinstance(context.locals.event, Shutdown):
                process.request('stop')
        return steps
