"""Connects a launch service to launchtest, and keeps launchtest told whether more is to come."""

from __future__ import annotations

import asyncio
from contextlib import contextmanager
import threading
from typing import Any, Callable, Iterator

from launch import Action, Event, LaunchContext, LaunchService
from launch.actions import ExecuteLocal, TimerAction
from launch.events import Shutdown

from . import handlers, internals
from .channel import Channel, Message
from .failures import describe_exception, is_teardown_noise
from .pace import Pace
from .places import current_place, place_of, set_place, users_line
from .processes import Processes
from .ros_calls import RosCalls
from .shutdown import ShutdownRelay
from .wrapping import wrap


class LiveRun:
    """Takes launchtest's messages one at a time, each when the handlers have dealt with the one before."""

    def __init__(self, channel: Channel, service: LaunchService, original: dict[str, str], read: set[str]) -> None:
        self._channel = channel
        self._context: LaunchContext = service.context
        self._read = read
        self._loop = asyncio.new_event_loop()
        asyncio.set_event_loop(self._loop)
        self._pace = Pace(self._context, self._loop, self._on_quiet)
        self._processes = Processes(channel, self._context, original)
        self._calls = RosCalls(channel, self._context, self._loop, self._pace.stir)
        self._shutdown = ShutdownRelay(channel, service, self._processes)
        # Timers, coroutines and the like, which may yet execute actions.
        self._pending: list[asyncio.Future[Any]] = []
        self._timers: dict[asyncio.Future[Any], TimerAction] = {}
        self._reacts = False
        self._listens = False
        self._last_state: Message = {}
        self._holds: list[str] = []
        self._quiet_callbacks: list[Callable[[], None]] = []

    @contextmanager
    def attached(self) -> Iterator[None]:
        """The service is to be run inside this, in whichever way its owner likes."""
        wrap(Action, 'visit', self._visit)
        wrap(self._context, 'register_event_handler', self._register)
        wrap(self._context, 'add_completion_future', self._add_future)
        wrap(self._context, 'emit_event', self._emit)
        wrap(self._context, 'emit_event_sync', self._emit)
        wrap(self._loop, 'create_task', self._create_task)
        wrap(self._loop, 'call_at', self._defer)
        wrap(threading.Thread, 'start', self._defer)
        wrap(self._loop, 'call_exception_handler', self._on_loop_error)
        self._pace.stir()
        try:
            yield
        except SystemExit as request:
            # A handler of SIGINT often ends in this way.
            if request.code or not self._shutdown.begun:
                raise
        finally:
            self._shutdown.report()

    def fail(self, error: BaseException, origin: Any = None) -> None:
        """Report an exception. Without a line of its own, it gets that of `origin`, an action or a task."""
        if self._shutdown.begun and is_teardown_noise(error):
            return
        fields = describe_exception(error)
        if self._shutdown.is_repeating():
            headline = fields['text'].splitlines()[0]
            self._channel.send('warning', text=f'A second Shutdown ran the handlers again, and one raised {headline}')
        else:
            self._channel.send('error', text=fields['text'], location=fields['location'] or place_of(origin))

    def hold_tests(self, description: str) -> Callable[[], None]:
        """Keep launchtest's tests from starting, until the result is called in the loop."""
        def release() -> None:
            if description in self._holds:
                self._holds.remove(description)

        self._holds.append(description)
        return release

    def when_quiet(self, callback: Callable[[], None]) -> None:
        """Call back once `launch` has dealt with all that has happened so far. Any thread may ask."""
        def enlist() -> None:
            self._quiet_callbacks.append(callback)
            self._pace.stir()

        self._loop.call_soon_threadsafe(enlist)

    # What `launch` does

    def _visit(self, original: Callable[..., Any], action: Action, context: LaunchContext) -> Any:
        result = original(action, context)
        future = action.get_asyncio_future()
        if isinstance(action, ExecuteLocal):
            self._reacts |= bool(internals.process_option(action, 'on_exit'))
        elif future is not None:
            self._pending.append(future)
            if isinstance(action, TimerAction) and handlers.timer_may_start_processes(action):
                self._timers[future] = action
            future.add_done_callback(lambda done: self._check(done, action))
        return result

    def _check(self, future: asyncio.Future[Any], action: Action) -> None:
        """`launch` may never look at how a coroutine or a timer ended."""
        self._timers.pop(future, None)
        self._pace.stir()
        error = None if future.cancelled() else future.exception()
        if error is not None:
            self.fail(error, action)

    def _register(self, original: Callable[..., Any], event_handler: Any, *args: Any, **kwargs: Any) -> Any:
        if not self._processes.executing:
            self._reacts |= handlers.may_start_processes(event_handler)
            if not self._listens and handlers.may_want_output(event_handler):
                self._listens = True
                self._channel.send('listen')
        return original(event_handler, *args, **kwargs)

    def _add_future(self, original: Callable[..., Any], completion_future: asyncio.Future[Any]) -> Any:
        if completion_future not in self._calls:
            self._pending.append(completion_future)
        self._loop.call_soon_threadsafe(completion_future.add_done_callback, self._pace.stir_soon)
        return original(completion_future)

    def _emit(self, original: Callable[..., Any], event: Event) -> Any:
        if isinstance(event, Shutdown):
            self._shutdown.emitted(event)
        self._calls.emitted(event)
        self._pace.stir_soon()
        return original(event)

    def _defer(self, original: Callable[..., Any], *args: Any, **kwargs: Any) -> Any:
        """A callback, a task or a thread of the file's own may emit any event, at any time."""
        self._reacts = self._reacts or users_line() is not None
        return original(*args, **kwargs)

    def _create_task(self, original: Callable[..., Any], *args: Any, **kwargs: Any) -> Any:
        task = self._defer(original, *args, **kwargs)
        set_place(task, current_place())
        return task

    def _on_loop_error(self, original: Callable[..., None], context: dict[str, Any]) -> None:
        """`launch` goes on after an exception in a callback or a task, and only exits with 1 in the end."""
        if not self._loop.is_running():
            return
        if 'exception' in context:
            self.fail(context['exception'], context.get('future'))
        else:
            original(context)

    # What launchtest says, and is told

    def _on_quiet(self) -> None:
        self._shutdown.report()
        self._report_state()
        while self._quiet_callbacks:
            self._quiet_callbacks.pop()()
        self._receive()

    def _receive(self) -> None:
        self._loop.remove_reader(self._channel.fileno())
        if not self._pace.is_quiet:
            return
        message = self._channel.poll()
        if message is not None:
            self._pace.stir()
            self._take(message)
        elif self._channel.closed:
            self._shutdown.begin(self._is_idle())
            self._processes.abandon()
        else:
            self._loop.add_reader(self._channel.fileno(), self._receive)

    def _take(self, message: Message) -> None:
        if message['type'] == 'shutdown':
            self._shutdown.begin(self._is_idle())
        elif message['type'] == 'node':
            self._calls.take(message)
        else:
            self._processes.all[message['id']].take(message)

    def _has_pending(self) -> bool:
        self._pending = [future for future in self._pending if not future.done()]
        return bool(self._pending)

    def _is_idle(self) -> bool:
        return not (self._processes.any_running() or self._has_pending() or self._calls.describe())

    def _report_state(self) -> None:
        may_react = self._reacts and self._processes.any_running()
        state = {
            'seen': self._channel.seen,
            'calls': [*self._calls.describe(), *self._holds],
            'mayLaunch': self._has_pending() or may_react,
            'timers': [place_of(timer) for timer in self._timers.values()],
            'read': sorted(self._read),
        }
        if state != self._last_state:
            self._last_state = state
            self._channel.send('state', **state)
