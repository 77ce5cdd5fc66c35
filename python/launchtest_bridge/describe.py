"""Turns Python's process actions into the fields of messages."""

from __future__ import annotations

import os
from typing import Any

from launch import LaunchContext
from launch.actions import ExecuteLocal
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


def _emulates_tty(action: ExecuteLocal, context: LaunchContext) -> bool:
    configured = context.launch_configurations.get('emulate_tty')
    if configured is None:
        return process_option(action, 'emulate_tty') is True
    return str(configured).lower() in ('true', '1')


def process(action: ExecuteLocal, context: LaunchContext, original: dict[str, str]) -> Message:
    """Describe a process whose command has been worked out."""
    def text(name: str) -> Any:
        value = process_option(action, name)
        return perform_substitutions(context, value) if isinstance(value, list) else value

    details = action.process_details
    environment = os.environ if details['env'] is None else details['env']
    return {
        'name': details['name'].rsplit('-', 1)[0],
        'node': node_of(action),
        'cmd': details['cmd'],
        'cwd': details['cwd'],
        'env': unmarked(environment, original),
        'shell': process_option(action, 'shell') is True,
        'emulateTty': _emulates_tty(action, context),
        'echo': text('output') in ('screen', 'both', 'full'),
        'sigtermTimeout': text('sigterm_timeout'),
        'sigkillTimeout': text('sigkill_timeout'),
        'respawn': bool(process_option(action, 'respawn')),
        'respawnDelay': process_option(action, 'respawn_delay'),
        'respawnMaxRetries': respawn_limit(action),
        'location': place_of(action),
    }
