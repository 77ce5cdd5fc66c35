"""Runs a description in a launch service, and keeps launchtest told whether more is to come."""

from __future__ import annotations

import asyncio
import threading
from typing import Any, Callable

from launch import Action, EventHandler, LaunchContext, LaunchDescription, LaunchService
from launch.actions import EmitEvent, ExecuteLocal
from launch.events import Shutdown
from launch.events.process import ProcessExited

from . import handlers, internals
from .channel import Channel, Message
from .failures import describe_exception
from .places import place_of
from .processes import Processes, RemoteProcess
from .ros_calls import RosCalls
from .wrapping import wrap

# A message wakes a chain of a few tasks before its event is queued, and each link takes a turn of the loop.
_QUIET_TURNS = 12


class LiveRun:
    """One launch service, driven by launchtest's messages."""

    def __init__(self, channel: Channel, service: LaunchService, original: dict[str, str], read: set[str]) -> None:
        self._channel = channel
        self._service = service
        self._context: LaunchContext = service.context
        self._read = read
        self._seen = 0
        self._reporter: asyncio.Future[None] | None = None
        self._last_report: Message = {}
        self._reacts = False
        self._closed = False
        self._pending: list[asyncio.Future[Any]] = []
        self._loop = asyncio.new_event_loop()
        asyncio.set_event_loop(self._loop)
        self._calls = RosCalls(self._loop)
        self.processes = Processes(channel, original)
        self._context.register_event_handler(EventHandler(matcher=self._notice))
        wrap(self._context, 'register_event_handler', self._register)
        wrap(self._context, 'add_completion_future', self._add_future)
        wrap(Action, 'visit', self._visit)
        wrap(EmitEvent, 'execute', self._emit)

    def run(self, entities: list[Any]) -> None:
        """Return after the shutdown."""
        self._service.include_launch_description(LaunchDescription(entities))
        threading.Thread(target=self._receive, daemon=True).start()
        self._service.run(shutdown_when_idle=False)

    def is_abandoned_call(self, error: BaseException) -> bool:
        """Tell whether a call failed only because the shutdown destroyed the node that was making it."""
        node_is_gone = type(error).__name__ in ('InvalidHandle', 'RCLError')
        return self._context.is_shutdown and node_is_gone and self._calls.raised(error)

    def _receive(self) -> None:
        for message in iter(self._channel.receive, None):
            self._loop.call_soon_threadsafe(self._take, message)
        self._loop.call_soon_threadsafe(self._close)

    def _visit(self, original: Callable[..., Any], action: Action, context: LaunchContext) -> Any:
        result = original(action, context)
        future = action.get_asyncio_future()
        if isinstance(action, ExecuteLocal):
            self._reacts |= bool(internals.process_option(action, 'on_exit'))
            if future is not None and self._closed:
                self.processes.all[-1].news.put_nowait({'type': 'gone'})
        elif future is not None:
            self._pending.append(future)
            future.add_done_callback(self._notice)
            future.add_done_callback(lambda done: self._check(done, action))
        return result

    def _check(self, future: asyncio.Future[Any], action: Action) -> None:
        """`launch` never looks at how a coroutine or a timer ended."""
        error = None if future.cancelled() else future.exception()
        if error is not None:
            fields = describe_exception(error)
            self._channel.send('error', text=fields['text'], location=fields['location'] or place_of(action))

    def _emit(self, original: Callable[..., Any], action: EmitEvent, context: LaunchContext) -> Any:
        """Pass on a Shutdown action, with the exit that led to it."""
        if isinstance(action.event, Shutdown):
            cause = context.get_locals_as_dict().get('event')
            exited = self.processes.of(cause.action) if isinstance(cause, ProcessExited) else None
            self._send_shutdown(action.event, id=exited and exited.number, location=place_of(action))
        return original(action, context)

    def _send_shutdown(self, event: Shutdown, **fields: Any) -> None:
        given = isinstance(event.reason, str) and event.reason != 'reason not given'
        self._channel.send('shutdown', reason=event.reason if given else None, **fields)

    def _register(self, original: Callable[..., Any], event_handler: Any, *args: Any, **kwargs: Any) -> Any:
        if not self.processes.executing:
            self._reacts |= handlers.may_start_processes(event_handler)
            if handlers.may_want_output(event_handler):
                self._channel.send('listen')
        return original(event_handler, *args, **kwargs)

    def _add_future(self, original: Callable[..., Any], completion_future: asyncio.Future[Any]) -> Any:
        if completion_future not in self._calls:
            self._pending.append(completion_future)
        self._loop.call_soon_threadsafe(completion_future.add_done_callback, self._notice)
        return original(completion_future)

    def _take(self, message: Message) -> None:
        if message['type'] == 'shutdown':
            self._shut_down(message['reason'])
            return
        process = self.processes.all[message['id']]
        process.news.put_nowait(message)
        if message['type'] != 'output':
            self._seen += 1
            self._notice()
        if message['type'] == 'exited' and not message['respawning']:
            self._check_loads(process)

    def _check_loads(self, ended: RemoteProcess) -> None:
        if ended.node and self._calls.is_loading(ended.node) and not self._context.is_shutdown:
            text = f'The container {ended.node} ended before its components were loaded.'
            self._channel.send('error', text=text, id=ended.number)

    def _shut_down(self, reason: str) -> None:
        if not self._context.is_shutdown:
            internals.mark_shut_down(self._context)
            self._context.emit_event_sync(Shutdown(reason=reason))

    def _close(self) -> None:
        self._shut_down('launchtest has ended')
        self._closed = True
        for process in self.processes.all:
            process.news.put_nowait({'type': 'gone'})

    def _notice(self, cause: Any = None) -> bool:
        if isinstance(cause, Shutdown):
            self._send_shutdown(cause)
        if self._reporter is None or self._reporter.done():
            self._reporter = asyncio.ensure_future(self._report())
        return False

    async def _report(self) -> None:
        quiet = 0
        while quiet < _QUIET_TURNS:
            await asyncio.sleep(0)
            quiet = 0 if internals.has_events(self._context) else quiet + 1
        self._pending = [future for future in self._pending if not future.done()]
        may_react = self._reacts and self.processes.any_running()
        report = {
            'seen': self._seen,
            'calls': self._calls.describe(),
            'mayLaunch': bool(self._pending) or may_react,
            'read': sorted(self._read),
        }
        if report != self._last_report:
            self._last_report = report
            self._channel.send('state', **report)
