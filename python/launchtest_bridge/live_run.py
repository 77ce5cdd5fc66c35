"""Runs a description in a launch service, and keeps launchtest told whether more is to come."""

import asyncio
import sys
import threading
from typing import Any, Callable, Dict, List, NamedTuple, Optional, Set

from launch import Action, EventHandler, LaunchContext, LaunchDescription, LaunchService
from launch.actions import EmitEvent, ExecuteLocal
from launch.event_handlers import OnProcessIO
from launch.events import Shutdown
from launch.events.process import ProcessExited

from .channel import Channel, Message
from .failures import describe_exception
from .processes import hand_over_processes

# A message wakes a chain of a few tasks before its event is queued, and each link takes a turn of the loop.
_QUIET_TURNS = 12


class _Call(NamedTuple):
    """A service call that `launch_ros` is making."""

    description: str
    container: Optional[str] = None


def _call_of(owner: Any) -> _Call:
    def full(name: str) -> str:
        return '/' + name.replace('<node_namespace_unspecified>', '').strip('/')

    container = getattr(owner, '_LoadComposableNodes__final_target_container_name', None)
    if container:
        return _Call(f'the loading of components into the container {full(container)}', full(container))
    node = getattr(owner, 'node_name', None)
    return _Call(f'a lifecycle transition of {full(node)}' if node else f'a {type(owner).__name__}')


class LiveRun:
    """One launch service, driven by launchtest's messages."""

    def __init__(self, channel: Channel, service: LaunchService, original: Dict[str, str], read: Set[str]) -> None:
        self._channel = channel
        self._service = service
        self._context: LaunchContext = service.context
        self._read = read
        self._seen = 0
        self._reporter: Optional[asyncio.Future] = None
        self._last_report: Message = {}
        self._reacts = False
        self._closed = False
        self._pending: List[asyncio.Future] = []
        self._calls: Dict[asyncio.Future, _Call] = {}
        self.processes = hand_over_processes(channel, original)
        self._context.register_event_handler(EventHandler(matcher=self._notice))
        self._watch(self._context, 'register_event_handler', self._on_handler)
        self._watch(self._context, 'add_completion_future', self._on_future)

    def run(self, entities: List[Any]) -> None:
        """Return after the shutdown."""
        self._service.include_launch_description(LaunchDescription(entities))
        self._service.run(shutdown_when_idle=False)

    def listen(self) -> None:
        """Begin to take messages. The service must be running."""
        loop = self._loop = self._context.asyncio_loop

        def receive() -> None:
            while True:
                message = self._channel.receive()
                loop.call_soon_threadsafe(self._take, message)
                if message is None:
                    return
        threading.Thread(target=receive, daemon=True).start()

    def visited(self, action: Action) -> None:
        """Take note of an action that has just been visited."""
        future = action.get_asyncio_future()
        if isinstance(action, ExecuteLocal):
            self._reacts |= bool(getattr(action, '_ExecuteLocal__on_exit', None))
            if future is not None and self._closed:
                self.processes[-1].news.put_nowait({'type': 'gone'})
        elif future is not None:
            self._pending.append(future)
            future.add_done_callback(self._notice)
            future.add_done_callback(lambda done: self._check(done, action))

    def is_abandoned_call(self, error: BaseException) -> bool:
        """Tell whether a call failed only because the shutdown destroyed the node that was making it."""
        return self._context.is_shutdown and type(error).__name__ in ('InvalidHandle', 'RCLError') and any(
            future.done() and not future.cancelled() and future.exception() is error for future in list(self._calls))

    def _check(self, future: asyncio.Future, action: Action) -> None:
        """`launch` never looks at how a coroutine or a timer ended."""
        error = None if future.cancelled() else future.exception()
        if error is not None:
            fields = describe_exception(error)
            self._channel.send('error', text=fields['text'], location=fields['location'] or getattr(action, 'launchtest_place', None))

    def requested_shutdown(self, action: Action) -> None:
        """Pass on a Shutdown action, with the exit that led to it."""
        cause = self._context.get_locals_as_dict().get('event')
        if isinstance(action, EmitEvent) and isinstance(action.event, Shutdown) and (
                action.condition is None or action.condition.evaluate(self._context)):
            exited = [each.number for each in self.processes if isinstance(cause, ProcessExited) and each.action is cause.action]
            self._send_shutdown(action.event, id=next(iter(exited), None), location=getattr(action, 'launchtest_place', None))

    def _send_shutdown(self, event: Shutdown, **fields: Any) -> None:
        given = isinstance(event.reason, str) and event.reason != 'reason not given'
        self._channel.send('shutdown', reason=event.reason if given else None, **fields)

    @staticmethod
    def _watch(owner: Any, name: str, observe: Callable[[Any, Any], None]) -> None:
        method = getattr(owner, name)

        def watched(first: Any, *args: Any, **kwargs: Any) -> Any:
            observe(first, sys._getframe(1))
            return method(first, *args, **kwargs)
        setattr(owner, name, watched)

    def _on_handler(self, handler: Any, caller: Any) -> None:
        if caller.f_globals['__name__'].startswith(('launch.actions.execute_', 'launch.actions.timer', 'launch_ros.')):
            return
        self._reacts = True
        # Output is copied to Python only for a handler that could want it.
        if isinstance(handler, OnProcessIO) or type(handler) is EventHandler or not type(handler).__module__.startswith('launch'):
            self._channel.send('listen')

    def _on_future(self, future: asyncio.Future, caller: Any) -> None:
        if caller.f_globals['__name__'].startswith('launch_ros.'):
            self._calls[future] = _call_of(caller.f_locals.get('self'))
        else:
            self._pending.append(future)
        self._loop.call_soon_threadsafe(future.add_done_callback, self._notice)

    def _take(self, message: Optional[Message]) -> None:
        if message is None or message['type'] == 'shutdown':
            if not self._context.is_shutdown:
                self._context._set_is_shutdown(True)
                self._context.emit_event_sync(Shutdown(reason=(message or {}).get('reason', 'launchtest has ended')))
            self._closed = message is None
            for process in self.processes if self._closed else []:
                process.news.put_nowait({'type': 'gone'})
            return
        process = self.processes[message['id']]
        process.news.put_nowait(message)
        if message['type'] != 'output':
            self._seen += 1
            self._notice()
        if message['type'] == 'exited' and not message['respawning'] and process.node and not self._context.is_shutdown:
            if '/' + process.node.strip('/') in [call.container for call in self._open_calls()]:
                self._channel.send('error', text=f'The container {process.node} ended before its components were loaded.', id=process.number)

    def _open_calls(self) -> List[_Call]:
        return [call for future, call in list(self._calls.items()) if not future.done()]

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
            quiet = quiet + 1 if self._context._event_queue.empty() else 0
        self._pending = [future for future in self._pending if not future.done()]
        running = any(not each.action.get_asyncio_future().done() for each in self.processes)
        report = {
            'seen': self._seen,
            'calls': sorted({call.description for call in self._open_calls()}),
            'mayLaunch': bool(self._pending) or (self._reacts and running),
            'read': sorted(name for name in self._read if isinstance(name, str)),
        }
        if report != self._last_report:
            self._last_report = report
            self._channel.send('state', **report)
