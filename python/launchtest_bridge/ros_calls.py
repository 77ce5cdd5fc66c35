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
# A node's event is lost if it is published before discovery is complete.
_SECONDS_FOR_EVENT = 1


@dataclass
class _Call:
    description: str
    # The container that the file is loading into.
    container: str | None = None
    # The lifecycle node whose new state has yet to reach the handlers, which may ask for the next transition.
    unheard_node: str | None = None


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

    def executed(self, action: Any, result: Any) -> None:
        if is_a(action, 'LoadComposableNodes') and action in self._loaders:
            transitions = [each for each in result or [] if is_a(each, 'LifecycleTransition')]
            self._container_of(action).autostarts[action] = transitions

    def emitted(self, event: Event) -> None:
        if is_a(event, 'StateTransition') and event.goal_state in _PRIMARY_STATES:
            node = full_name(event.action.node_name)
            waiting = [call for call in self._open() if call.unheard_node == node]
            if waiting:
                waiting[0].unheard_node = None

    def take(self, message: Message) -> None:
        """React to what has become of a process, which need not be one of this file."""
        container = self._containers.get(message['node'])
        if container is None or self._context.is_shutdown:
            return
        if message['change'] == 'respawned':
            self._restore(container)
            return
        for_good = message['change'] == 'finished'
        if for_good and self._is_loading(container):
            text = f'The container {container.name} ended before its components were loaded.'
            self._channel.send('error', text=text, process=message['process'])
        container.died(for_good)

    def _open(self) -> list[_Call]:
        return [call for future, call in list(self._calls.items()) if call.unheard_node or not future.done()]

    def _is_loading(self, container: Container) -> bool:
        return any(call.container == container.name for call in self._open())

    def _run_in_executor(self, original: Callable[..., Any], executor: Any, func: Any, *args: Any) -> Any:
        module = getattr(func, '__module__', None) or ''
        if not (module.startswith('launch_ros.') and hasattr(func, '__self__')):
            return original(executor, func, *args)
        call = self._prepare_call(func.__self__)
        future = original(executor, func, *args)
        self._calls[future] = call
        if call.unheard_node:
            future.add_done_callback(lambda _: self._loop.call_later(_SECONDS_FOR_EVENT, self._give_up_on_event, call))
        return future

    def _prepare_call(self, owner: Any) -> _Call:
        if is_a(owner, 'LoadComposableNodes'):
            container = self._container_of(owner)
            if owner not in self._loaders:
                self._loaders.add(owner)
                internals.wrap_component_load(owner, lambda *args: self._container_of(owner).load(owner, *args))
            return _Call(f'the loading of components into the container {container.name}', container=container.name)
        if hasattr(owner, 'node_name'):
            node = full_name(owner.node_name)
            return _Call(f'a lifecycle transition of {node}', unheard_node=node)
        return _Call(f'a {type(owner).__name__}')

    def _give_up_on_event(self, call: _Call) -> None:
        call.unheard_node = None
        self._on_change()

    def _container_of(self, loader: Any) -> Container:
        name = full_name(internals.container_of(loader))
        return self._containers.setdefault(name, Container(name, self._context))

    def _restore(self, container: Container) -> None:
        def restore() -> None:
            if container.restore(lambda: self._is_loading(container)):
                remark = '`ros2 launch` does not do that by itself.'
                text = f'The container {container.name} respawned, and launchtest loaded its components again.'
                self._channel.send('warning', text=f'{text} {remark}')

        future = self._loop.run_in_executor(None, restore)
        self._calls[future] = _Call(f'the reloading of the components of {container.name}')
        self._context.add_completion_future(future)
