"""Executes a description for --print-launch, leaving out all that would start a process or reach ROS."""

from __future__ import annotations

from typing import Any, Callable, Iterable

from launch import Action, LaunchContext, LaunchDescriptionEntity
from launch.actions import ExecuteLocal, OpaqueFunction, RegisterEventHandler, TimerAction

from . import describe, internals
from .channel import Channel
from .describe import is_a
from .places import place_of
from .wrapping import wrap

_SKIPPED = ('EmitEvent', 'OpaqueCoroutine', 'LifecycleTransition', 'SetUseSimTime', 'UnregisterEventHandler')


def _entities(things: Iterable[Any]) -> list[LaunchDescriptionEntity]:
    return [thing for thing in things if isinstance(thing, LaunchDescriptionEntity)]


class DryRun:
    """Reports what a description would start."""

    def __init__(self, channel: Channel, context: LaunchContext, original: dict[str, str]) -> None:
        self._channel = channel
        self._context = context
        self._original = original
        wrap(ExecuteLocal, 'execute', self._process)

    def visit(self, entities: Iterable[Any]) -> None:
        """Visit entities and all that they give, as `launch` would."""
        for entity in _entities(entities):
            stand_in = self._stand_in_for(entity)
            if stand_in is None:
                self.visit(entity.visit(self._context) or [])
            elif entity.condition is None or entity.condition.evaluate(self._context):
                stand_in(entity)

    def _stand_in_for(self, entity: LaunchDescriptionEntity) -> Callable[[Any], None] | None:
        if is_a(entity, *_SKIPPED):
            return lambda action: None
        if is_a(entity, 'LifecycleNode'):
            return self._lifecycle_node
        if is_a(entity, 'LoadComposableNodes'):
            return self._components
        if isinstance(entity, TimerAction):
            return self._timer
        if isinstance(entity, RegisterEventHandler):
            return self._handler
        return None

    def _process(self, _original: Callable[..., Any], action: ExecuteLocal, context: LaunchContext) -> None:
        action.prepare(context)
        details = action.process_details
        shell = internals.process_option(action, 'shell')
        command = describe.command(details['cmd'], details['cwd'], details['env'], shell, self._original)
        self._channel.send('spawn', id=0, **describe.settings(action, context), **command)

    def _lifecycle_node(self, action: Action) -> None:
        from launch_ros.actions import Node
        Node.execute(action, self._context)

    def _components(self, action: Action) -> None:
        from launch_ros.actions.load_composable_nodes import get_composable_node_load_request
        for description in internals.components_of(action):
            request = get_composable_node_load_request(description, self._context)
            if request is None:
                continue
            namespace = request.node_namespace.rstrip('/')
            summary = f'component {namespace}/{request.node_name} ({request.package_name} {request.plugin_name})'
            self._channel.send('open', summary=summary, location=place_of(action))
            self._channel.send('close')

    def _timer(self, action: TimerAction) -> None:
        self._later(action, type(action).__name__, _entities(action.actions))

    def _handler(self, action: RegisterEventHandler) -> None:
        listed = internals.listed_reactions(action.event_handler)
        reactions = _entities(listed if isinstance(listed, (list, tuple)) else [listed])
        # A function that reacts to an event would miss that event here.
        known = [each for each in reactions if not isinstance(each, OpaqueFunction)]
        self._later(action, type(action.event_handler).__name__, known)

    def _later(self, action: Action, summary: str, entities: list[LaunchDescriptionEntity]) -> None:
        unresolved = None if entities else 'A function decides what it does.'
        self._channel.send('open', summary=summary, location=place_of(action))
        try:
            with internals.scoped(self._context):
                self.visit(entities)
        except Exception as error:
            unresolved = str(error)
        self._channel.send('close', unresolved=unresolved)
