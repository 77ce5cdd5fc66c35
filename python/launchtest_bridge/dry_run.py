"""Executes a description for --print-launch, leaving out all that would start a process or reach ROS."""

from typing import Any, Dict, Iterable

from launch import Action, LaunchContext, LaunchDescriptionEntity
from launch.actions import ExecuteLocal, OpaqueFunction, RegisterEventHandler, TimerAction

from . import describe
from .channel import Channel
from .describe import is_a

_SKIPPED = ('EmitEvent', 'OpaqueCoroutine', 'LifecycleTransition', 'SetUseSimTime', 'UnregisterEventHandler')


class DryRun:
    """Reports what a description would start."""

    def __init__(self, channel: Channel, context: LaunchContext, original: Dict[str, str]) -> None:
        self._channel = channel
        self._context = context

        def draw(action: Any, context: LaunchContext) -> None:
            action.prepare(context)
            channel.send('spawn', id=0, **describe.process(action, context, original))
        ExecuteLocal.execute = draw

    def visit(self, entities: Iterable[Any]) -> None:
        """Visit entities and all that they give, as `launch` would."""
        for entity in entities:
            if not isinstance(entity, LaunchDescriptionEntity):
                continue
            special = isinstance(entity, (TimerAction, RegisterEventHandler)) or any(
                is_a(entity, name) for name in (*_SKIPPED, 'LoadComposableNodes', 'LifecycleNode'))
            if not special:
                self.visit(entity.visit(self._context) or [])
            elif entity.condition is None or entity.condition.evaluate(self._context):
                self._stand_in(entity)

    def _stand_in(self, action: Any) -> None:
        if is_a(action, 'LifecycleNode'):
            from launch_ros.actions import Node
            Node.execute(action, self._context)
        elif is_a(action, 'LoadComposableNodes'):
            self._components(action)
        elif isinstance(action, TimerAction):
            self._later(action, type(action).__name__, action.actions)
        elif isinstance(action, RegisterEventHandler):
            handler = action.event_handler
            listed = getattr(handler, '_OnActionEventBase__actions_on_event', None) or getattr(handler, 'entities', None)
            self._later(action, type(handler).__name__, listed if isinstance(listed, (list, tuple)) else [listed])

    def _components(self, action: Any) -> None:
        from launch_ros.actions.load_composable_nodes import get_composable_node_load_request
        for description in action._LoadComposableNodes__composable_node_descriptions:
            request = get_composable_node_load_request(description, self._context)
            if request is not None:
                name = f'{request.node_namespace.rstrip("/")}/{request.node_name}'
                self._channel.send('open', summary=f'component {name} ({request.package_name} {request.plugin_name})', location=describe.place(action))
                self._channel.send('close')

    def _later(self, action: Action, summary: str, entities: Iterable[Any]) -> None:
        # A function that reacts to an event would miss that event here.
        known = [each for each in entities if isinstance(each, LaunchDescriptionEntity)
                 and (isinstance(action, TimerAction) or not isinstance(each, OpaqueFunction))]
        unresolved = None if known else 'A function decides what it does.'
        self._channel.send('open', summary=summary, location=describe.place(action))
        self._context._push_launch_configurations()
        self._context._push_environment()
        try:
            self.visit(known)
        except Exception as error:
            unresolved = str(error)
        self._context._pop_environment()
        self._context._pop_launch_configurations()
        self._channel.send('close', unresolved=unresolved)
