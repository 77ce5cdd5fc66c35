"""Tells from an event handler or a timer what launchtest must expect of it."""

from typing import Any

from launch import EventHandler
from launch.actions import EmitEvent, LogInfo, TimerAction
from launch.event_handlers import OnProcessIO, OnShutdown

from . import internals


def is_housekeeping(handler: Any) -> bool:
    """Tell whether a timer or an action of `launch_ros` has registered a handler for its own work."""
    module = getattr(internals.matcher_of(handler), '__module__', None) or ''
    return type(handler) is EventHandler and module.startswith(('launch.actions.', 'launch_ros.'))


def may_start_processes(handler: Any) -> bool:
    """Tell whether a handler may add to a launch that is still running."""
    return not isinstance(handler, OnShutdown) and not is_housekeeping(handler)


def timer_may_start_processes(timer: TimerAction) -> bool:
    # Looking into a generator would use it up.
    if not isinstance(timer.actions, (list, tuple)):
        return True
    return not all(isinstance(action, (EmitEvent, LogInfo)) for action in timer.actions)


def may_want_output(handler: Any) -> bool:
    if is_housekeeping(handler):
        return False
    matches_anything = type(handler) is EventHandler or not type(handler).__module__.startswith('launch')
    return matches_anything or isinstance(handler, OnProcessIO)
