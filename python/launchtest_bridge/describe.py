"""Turns Python's actions into the fields of messages."""

import os
from typing import Any, Dict

from launch import LaunchContext
from launch.actions import DeclareLaunchArgument
from launch.substitutions import TextSubstitution
from launch.utilities import perform_substitutions

from .channel import Message
from .scope import unmarked


def is_a(action: Any, name: str) -> bool:
    """Check a class by its name, since `launch_ros` is slow to import and may be absent."""
    return any(kind.__name__ == name and kind.__module__.startswith('launch') for kind in type(action).__mro__)


def place(action: Any) -> Any:
    """Give the line at which an action was made."""
    return getattr(action, 'launchtest_place', None)


def argument(action: DeclareLaunchArgument) -> Message:
    """Describe a declaration, without what `launch` adds to its description."""
    description = action.description.split(' Valid choices are: ')[0]
    default = action.default_value
    return {
        'name': action.name,
        'description': None if description == 'no description given' or description.startswith('One of: ') else description,
        'defaultValue': None if default is None else ''.join(each.text if isinstance(each, TextSubstitution) else each.describe() for each in default),
        'choices': action.choices and [str(choice) for choice in action.choices],
        'location': place(action),
    }


def process(action: Any, context: LaunchContext, original: Dict[str, str]) -> Message:
    """Describe a process whose command has been worked out. `launch` has no getters for most of this."""
    def setting(name: str, default: Any = None) -> Any:
        return getattr(action, f'_ExecuteLocal__{name}', default)

    def text(name: str) -> Any:
        value = setting(name)
        return perform_substitutions(context, value) if isinstance(value, list) else value

    details = action.process_details
    configured_tty = context.launch_configurations.get('emulate_tty')
    node = action.node_name.replace('<node_namespace_unspecified>', '') if is_a(action, 'Node') else None
    return {
        'name': details['name'].rsplit('-', 1)[0],
        'node': None if node is None or '<node_name_unspecified>' in node else node,
        'cmd': details['cmd'],
        'cwd': details['cwd'],
        'env': unmarked(os.environ if details['env'] is None else details['env'], original),
        'shell': setting('shell') is True,
        'emulateTty': setting('emulate_tty') is True if configured_tty is None else str(configured_tty).lower() in ('true', '1'),
        'echo': text('output') in ('screen', 'both', 'full'),
        'sigtermTimeout': text('sigterm_timeout'),
        'sigkillTimeout': text('sigkill_timeout'),
        'respawn': bool(setting('respawn')),
        'respawnDelay': setting('respawn_delay'),
        'respawnMaxRetries': setting('respawn_max_retries'),
        'location': place(action),
    }
