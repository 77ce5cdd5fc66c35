"""Tells launchtest of the launch arguments that a file declares."""

from __future__ import annotations

from typing import Any, Callable

from launch import LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument
from launch.substitutions import TextSubstitution

from . import internals
from .channel import Channel, Message
from .places import place_of
from .wrapping import wrap


def _own_description(action: DeclareLaunchArgument) -> str | None:
    """Give the description without what `launch` adds to it."""
    text: str = action.description.split(' Valid choices are: ')[0]
    made_up = text == 'no description given' or text.startswith('One of: ')
    return None if made_up else text


def _spell(substitution: Any) -> str:
    return str(substitution.text if isinstance(substitution, TextSubstitution) else substitution.describe())


def _describe(action: DeclareLaunchArgument) -> Message:
    default = action.default_value
    return {
        'name': action.name,
        'description': _own_description(action),
        'defaultValue': None if default is None else ''.join(map(_spell, default)),
        'choices': action.choices and [str(choice) for choice in action.choices],
        'location': place_of(action),
    }


def list_arguments(channel: Channel, description: LaunchDescription) -> None:
    """Report the declarations that can be found without executing anything."""
    for action in description.get_launch_arguments():
        channel.send('argument', conditional=internals.is_conditional(action), **_describe(action))


def report_missing(channel: Channel, description: LaunchDescription, error: RuntimeError) -> None:
    """Let launchtest word the error, if that is an include's complaint of a missing argument."""
    if 'missing required argument' not in str(error):
        return
    for action in description.get_launch_arguments():
        if f"argument '{action.name}'" in str(error):
            channel.send('argument', **{**_describe(action), 'defaultValue': None})


def report_declarations(channel: Channel) -> None:
    """Let launchtest declare each argument too. It words the error if the value is missing or wrong."""
    def declare(original: Callable[..., Any], action: DeclareLaunchArgument, context: LaunchContext) -> Any:
        try:
            return original(action, context)
        finally:
            value = context.launch_configurations.get(action.name)
            default_failed = value is None and action.default_value is not None
            if not default_failed:
                channel.send('argument', value=None if value is None else str(value), **_describe(action))

    wrap(DeclareLaunchArgument, 'execute', declare)
