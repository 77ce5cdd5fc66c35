"""Finds the line of the user's files that an action or an exception comes from."""

from __future__ import annotations

from contextvars import ContextVar
import inspect
import os
import sys
import traceback
from typing import Any, Callable

import launch

from .channel import Message
from .wrapping import wrap

_STANDARD_LIBRARY = os.path.dirname(traceback.__file__) + '/'
_BRIDGE = os.path.dirname(os.path.dirname(__file__)) + '/'
_PLUMBING = (_BRIDGE, '<frozen', _STANDARD_LIBRARY + 'asyncio/')
_INSTALLED = ('/site-packages/', '/dist-packages/', _STANDARD_LIBRARY)
_ROS_PACKAGES = ('launch', 'launch_ros', 'launch_xml', 'launch_yaml', 'launch_testing', 'launch_testing_ros', 'rclpy')

# Files that are the user's wherever they are installed.
_named_files: set[str] = set()

# A task inherits this from the action that makes it.
_current_place: ContextVar[Message | None] = ContextVar('current_place', default=None)


def is_plumbing(path: str) -> bool:
    """Tell whether a file would be only noise in a traceback."""
    return path.startswith(_PLUMBING)


def is_of_ros(path: str) -> bool:
    """Tell whether a file is part of `launch` or its kin, which may be run from their sources."""
    folders = [folder for name in _ROS_PACKAGES for folder in getattr(sys.modules.get(name), '__path__', [])]
    return any(path.startswith(folder + '/') for folder in folders)


def count_as_users(path: str) -> None:
    _named_files.add(path)


def is_users(path: str) -> bool:
    if path in _named_files:
        return True
    installed = any(part in path for part in _INSTALLED)
    return not (installed or is_plumbing(path) or is_of_ros(path))


def place(path: str, line: int | None) -> Message:
    return {'file': os.path.abspath(path), 'line': line}


def place_of(thing: Any) -> Message | None:
    """Give the line that made an action, or that of the action which raised an exception."""
    return getattr(thing, 'launchtest_place', None)


def set_place(thing: Any, where: Message | None) -> None:
    thing.launchtest_place = where


def current_place() -> Message | None:
    """Give the line that made the action which is being executed."""
    return _current_place.get()


def users_line() -> Message | None:
    """Give the line of the user's that has led to the present call."""
    for frame, line in traceback.walk_stack(inspect.currentframe()):
        if is_users(frame.f_code.co_filename):
            return place(frame.f_code.co_filename, line)
    return None


def record_places() -> None:
    """Make each action remember its line, and pass that on to an exception that it raises."""
    def create(original: Callable[..., None], action: launch.Action, *args: Any, **kwargs: Any) -> None:
        original(action, *args, **kwargs)
        set_place(action, users_line() or current_place())

    def visit(original: Callable[..., Any], action: launch.Action, context: launch.LaunchContext) -> Any:
        outer = _current_place.set(place_of(action))
        try:
            return original(action, context)
        except Exception as error:
            set_place(error, place_of(error) or place_of(action))
            raise
        finally:
            _current_place.reset(outer)

    wrap(launch.Action, '__init__', create)
    wrap(launch.Action, 'visit', visit)
