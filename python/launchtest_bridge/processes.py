"""Makes `launch` ask launchtest for its processes, and tells `launch` what becomes of them."""

from __future__ import annotations

import asyncio
import signal
from typing import Any, Callable

from launch import LaunchContext
from launch.actions import ExecuteLocal
from launch.events import Shutdown

from . import describe, internals
from .channel import Channel, Message
from .wrapping import wrap


class Transport(asyncio.SubprocessTransport):
    """Stands in for asyncio's transport, for one life of a process."""

    def __init__(self, channel: Channel, number: int, pid: int) -> None:
        super().__init__()
        self.returncode: int | None = None
        self._channel = channel
        self._number = number
        self._pid = pid
        self._closed = False

    def get_pid(self) -> int:
        return self._pid

    def get_returncode(self) -> int | None:
        return self.returncode

    def get_pipe_transport(self, fd: int) -> None:
        return None

    def send_signal(self, signal: int) -> None:
        self._channel.send('signal', id=self._number, signal=int(signal))

    def terminate(self) -> None:
        self.send_signal(signal.SIGTERM)

    def kill(self) -> None:
        self.send_signal(signal.SIGKILL)

    def close(self) -> None:
        self._closed = True

    def is_closing(self) -> bool:
        return self._closed


class RemoteProcess:
    """A process action through all its lives."""

    def __init__(self, number: int, action: ExecuteLocal, channel: Channel) -> None:
        self.number = number
        self.action = action
        self.name: str = action.process_details['name']
        self.node = describe.node_of(action)
        self.news: asyncio.Queue[Message] = asyncio.Queue()
        self._channel = channel

    async def begin(self, make_protocol: Callable[[], Any]) -> tuple[Transport, Any]:
        """Wait for the next life to begin."""
        message = await self.news.get()
        if message['type'] != 'started':
            raise ProcessLookupError('launchtest did not start the process')
        transport = Transport(self._channel, self.number, message['pid'])
        protocol = make_protocol()
        protocol.connection_made(transport)
        self._following = asyncio.ensure_future(self._follow(transport, protocol))
        return transport, protocol

    async def _follow(self, transport: Transport, protocol: Any) -> None:
        receivers = {'stdout': protocol.on_stdout_received, 'stderr': protocol.on_stderr_received}
        message = await self.news.get()
        while message['type'] == 'output':
            receivers[message['stream']](message['text'].encode(errors='replace'))
            message = await self.news.get()
        # launchtest decides on a respawn and waits out its delay; `launch` only follows.
        internals.follow_respawn(self.action, message.get('respawning', False))
        transport.returncode = message.get('returncode', -signal.SIGKILL)
        protocol.process_exited()


class Processes:
    """Patches `launch`, and holds each process at the index of its id."""

    def __init__(self, channel: Channel, original: dict[str, str]) -> None:
        self.all: list[RemoteProcess] = []
        # While this is true, a new handler is the action's own.
        self.executing = False
        self._channel = channel
        self._original = original
        wrap(ExecuteLocal, 'execute', self._execute)
        internals.wrap_process_start(self._start)
        internals.wrap_process_stop(self._stop)

    def of(self, action: Any) -> RemoteProcess | None:
        return next((each for each in self.all if each.action is action), None)

    def any_running(self) -> bool:
        return any(not each.action.get_asyncio_future().done() for each in self.all)

    def _execute(self, original: Callable[..., Any], action: ExecuteLocal, context: LaunchContext) -> Any:
        self.executing = True
        try:
            result = original(action, context)
        finally:
            self.executing = False
        if action.get_asyncio_future() is not None:
            self._request(action, context)
        return result

    def _request(self, action: ExecuteLocal, context: LaunchContext) -> None:
        process = RemoteProcess(len(self.all), action, self._channel)
        self.all.append(process)
        if internals.process_option(action, 'cached_output'):
            self._channel.send('listen')
        self._channel.send('spawn', id=process.number, **describe.process(action, context, self._original))

    async def _start(self, _original: Any, protocol_class: Any, cmd: list[str], **_: Any) -> tuple[Transport, Any]:
        process = next(each for each in self.all if each.action.process_details['cmd'] is cmd)
        return await process.begin(protocol_class)

    def _stop(self, _original: Any, action: ExecuteLocal, context: LaunchContext, *, send_sigint: bool) -> None:
        process = self.of(action)
        # At a shutdown, launchtest stops every process in its own order.
        if process and not isinstance(context.locals.event, Shutdown):
            self._channel.send('stop', id=process.number)
