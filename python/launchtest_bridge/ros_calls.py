"""Keeps track of the service calls that `launch_ros` makes, since tests wait for them."""

from __future__ import annotations

import asyncio
from dataclasses import dataclass
from typing import Any, Callable

from launch import Event, LaunchContext

from . import internals
from .channel import Channel, Message
from .containers import Container
from .describe import full_name, is_a
from .wrapping import wrap

_PRIMARY_STATES = ('unconfigured', 'inactive', 'active', 'finalized')
_SHUTDOWN_TRANSITIONS = (5, 6, 7)
# A node's event is lost if it is published before discovery is complete.
_SECONDS_FOR_EVENT = 1


@dataclass
class _Call:
    description: str
    # The node that must answer, and the error if it ends first.
    node: str | None = None
    unanswered: str | None = None
    # A lifecycle node's new state has yet to reach the handlers, which may ask for the next transition.
    awaits_event: bool = False


def _load_call(container: str) -> _Call:
    error = f'The container {container} ended before its components were loaded.'
    return _Call(f'the loading of components into the container {container}', container, error)


def _transition_call(node: str, request: Any) -> _Call:
    may_end = request.transition.id in _SHUTDOWN_TRANSITIONS
    error = None if may_end else f'The node {node} ended before its lifecycle transition was done.'
    return _Call(f'a lifecycle transition of {node}', node, error, awaits_event=True)


class RosCalls:
    """`launch_ros` makes each call by running one of its methods in a thread of the loop."""

    def __init__(
        self, channel: Channel, context: LaunchContext, loop: asyncio.AbstractEventLoop, on_change: Callable[[], None],
    ) -> None:
        self._channel = channel
        self._context = context
        self._loop = loop
        self._on_change = on_change
        self._calls: dict[asyncio.Future[Any], _Call] = {}
        self._containers: dict[str, Container] = {}
        self._loaders: set[Any] = set()
        wrap(loop, 'run_in_executor', self._run_in_executor)

    def __contains__(self, future: asyncio.Future[Any]) -> bool:
        return future in self._calls

    def describe(self) -> list[str]:
        return sorted({call.description for call in self._open()})

    def emitted(self, event: Event) -> None:
        if is_a(event, 'StateTransition') and event.goal_state in _PRIMARY_STATES:
            node = full_name(event.action.node_name)
            waiting = [call for call in self._open() if call.awaits_event and call.node == node]
            if waiting:
                waiting[0].awaits_event = False

    def take(self, message: Message) -> None:
        """React to what has become of a process, which need not be one of this file."""
        if self._context.is_shutdown:
            return
        node, change = message['node'], message['change']
        errors = [call.unanswered for call in self._calls_to(node) if call.unanswered]
        if errors and change == 'finished':
            self._channel.send('error', text=errors[0], process=message['process'])
        container = self._containers.get(node)
        if container and change == 'respawned':
            self._restore(container)
        elif container:
            container.died(for_good=change != 'died')

    def _open(self) -> list[_Call]:
        return [call for future, call in list(self._calls.items()) if call.awaits_event or not future.done()]

    def _calls_to(self, node: str) -> list[_Call]:
        return [call for future, call in list(self._calls.items()) if call.node == node and not future.done()]

    def _run_in_executor(self, original: Callable[..., Any], executor: Any, func: Any, *args: Any) -> Any:
        module = getattr(func, '__module__', None) or ''
        if not (module.startswith('launch_ros.') and hasattr(func, '__self__')):
            return original(executor, func, *args)
        call = self._prepare_call(func.__self__, args)
        future = original(executor, func, *args)
        self._calls[future] = call
        if call.awaits_event:
            future.add_done_callback(lambda _: self._loop.call_later(_SECONDS_FOR_EVENT, self._give_up_on_event, call))
        return future

    def _prepare_call(self, owner: Any, args: tuple[Any, ...]) -> _Call:
        if is_a(owner, 'LoadComposableNodes'):
            container = self._container_of(owner)
            if owner not in self._loaders:
                self._loaders.add(owner)
                internals.wrap_component_load(owner, lambda *args: self._container_of(owner).load(*args))
            return _load_call(container.name)
        if hasattr(owner, 'node_name') and args and hasattr(args[0], 'transition'):
            return _transition_call(full_name(owner.node_name), args[0])
        return _Call(f'a {type(owner).__name__}')

    def _give_up_on_event(self, call: _Call) -> None:
        call.awaits_event = False
        self._on_change()

    def _container_of(self, loader: Any) -> Container:
        name = full_name(internals.container_of(loader))
        return self._containers.setdefault(name, Container(name, self._context))

    def _restore(self, container: Container) -> None:
        def restore() -> None:
            if container.restore(lambda: bool(self._calls_to(container.name))):
                remark = '`ros2 launch` does not do that by itself.'
                text = f'The container {container.name} respawned, and launchtest loaded its components again.'
                self._channel.send('warning', text=f'{text} {remark}')

        future = self._loop.run_in_executor(None, restore)
        self._calls[future] = _Call(f'the reloading of the components of {container.name}')
        self._context.add_completion_future(future)
