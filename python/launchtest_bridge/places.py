"""Finds the line of the user's files that an action or an exception comes from."""

from __future__ import annotations

import inspect
import os
import sysconfig
import traceback
from typing import Any, Callable

import launch

from .channel import Message
from .wrapping import wrap

_STANDARD_LIBRARY = sysconfig.get_path('stdlib') + '/'
_BRIDGE = os.path.dirname(os.path.dirname(__file__)) + '/'
_PLUMBING = (_BRIDGE, '<frozen', _STANDARD_LIBRARY + 'asyncio/')
_INSTALLED = ('/site-packages/', '/dist-packages/', _STANDARD_LIBRARY, os.path.dirname(launch.__file__) + '/')
_LAUNCH_PACKAGES = ('launch', 'launch_ros', 'launch_xml', 'launch_yaml')


def is_plumbing(path: str) -> bool:
    """Tell whether a file would be only noise in a traceback."""
    return path.startswith(_PLUMBING)


def is_users(path: str) -> bool:
    return not is_plumbing(path) and not any(part in path for part in _INSTALLED)


def place(path: str, line: int | None) -> Message:
    return {'file': os.path.abspath(path), 'line': line}


def place_of(thing: Any) -> Message | None:
    """Give the line that made an action, or that of the action which raised an exception."""
    return getattr(thing, 'launchtest_place', None)


def set_place(thing: Any, where: Message | None) -> None:
    thing.launchtest_place = where


def _users_line() -> Message | None:
    for frame, line in traceback.walk_stack(inspect.currentframe()):
        package = frame.f_globals.get('__name__', '').split('.')[0]
        if package not in _LAUNCH_PACKAGES and is_users(frame.f_code.co_filename):
            return place(frame.f_code.co_filename, line)
    return None


def record_places() -> None:
    """Make each action remember its line, and pass that on to an exception that it raises."""
    def create(original: Callable[..., None], action: launch.Action, *args: Any, **kwargs: Any) -> None:
        original(action, *args, **kwargs)
        set_place(action, _users_line())

    def visit(original: Callable[..., Any], action: launch.Action, context: launch.LaunchContext) -> Any:
        try:
            return original(action, context)
        except Exception as error:
            set_place(error, place_of(error) or place_of(action))
            raise

    wrap(launch.Action, '__init__', create)
    wrap(launch.Action, 'visit', visit)
