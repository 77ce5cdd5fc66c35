"""Turns Python's process actions into the fields of messages."""

from __future__ import annotations

import os
from typing import Any, Mapping

from launch import LaunchContext
from launch.actions import ExecuteLocal
from launch.substitutions import SubstitutionFailure
from launch.utilities import perform_substitutions

from .channel import Message
from .internals import process_option, respawn_limit
from .places import place_of
from .scope import unmarked


def is_a(thing: Any, *names: str) -> bool:
    """Check a class by its name, since `launch_ros` is slow to import and may be absent."""
    return any(kind.__name__ in names and kind.__module__.startswith('launch') for kind in type(thing).__mro__)


def full_name(node_name: str) -> str:
    """Give a node's name as the ROS graph has it."""
    return '/' + node_name.replace('<node_namespace_unspecified>', '').strip('/')


def node_of(action: ExecuteLocal) -> str | None:
    """Give the full name of a process's node, if it is given one."""
    if not is_a(action, 'Node') or '<node_name_unspecified>' in action.node_name:
        return None
    return full_name(action.node_name)


def base_name(action: ExecuteLocal) -> str:
    """Give the name of a prepared action's process, without its number."""
    return str(action.process_details['name']).rsplit('-', 1)[0]


def add_alias(thing: Any, name: str) -> None:
    """Give a process action another name by which tests select it. Leave anything else alone."""
    if isinstance(thing, ExecuteLocal):
        thing.launchtest_aliases = [*_aliases_of(thing), str(name)]


def _aliases_of(action: ExecuteLocal) -> list[str]:
    return getattr(action, 'launchtest_aliases', [])


def _seconds(action: ExecuteLocal, name: str, context: LaunchContext) -> str | None:
    try:
        return str(perform_substitutions(context, process_option(action, name)))
    except SubstitutionFailure:
        # `launch` would not look at it before the shutdown.
        return None


def settings(action: ExecuteLocal, context: LaunchContext) -> Message:
    """Describe how an action that has been prepared wants its process to be kept."""
    return {
        'name': base_name(action),
        'node': node_of(action),
        'aliases': _aliases_of(action),
        'isTestProgram': is_a(action, 'Test'),
        'sigtermTimeout': _seconds(action, 'sigterm_timeout', context),
        'sigkillTimeout': _seconds(action, 'sigkill_timeout', context),
        'respawn': bool(process_option(action, 'respawn')),
        'respawnDelay': max(process_option(action, 'respawn_delay') or 0, 0),
        'respawnMaxRetries': respawn_limit(action),
        'location': place_of(action),
    }


def command(
    cmd: list[str], cwd: str | None, env: Mapping[str, str] | None, shell: bool, original: Mapping[str, str],
) -> Message:
    """Describe what is to be run, as a child of this process would get it."""
    return {
        'cmd': [os.fsdecode(word) for word in cmd],
        'cwd': os.path.join(os.getcwd(), cwd) if cwd else os.getcwd(),
        'env': unmarked(os.environ if env is None else env, original),
        'shell': shell is True,
    }
