"""Carries the including scope into Python's launch context, and back."""

from __future__ import annotations

import os
from typing import Any, Callable, Dict, Mapping

from launch import LaunchContext
import yaml

from . import internals, parameters
from .channel import Message
from .wrapping import wrap

# launchtest finds its processes by this variable, and gives each process a value of its own.
_MARKS = 'LAUNCHTEST_MARKS'


class Configurations(Dict[str, Any]):
    """Launch configurations that note which of them are read."""

    def __init__(self, values: Mapping[str, Any], read: set[str]) -> None:
        super().__init__(values)
        self.read = read

    def __getitem__(self, name: str) -> Any:
        if isinstance(name, str):
            self.read.add(name)
        return super().__getitem__(name)

    def get(self, name: str, default: Any = None) -> Any:
        return self[name] if name in self else default

    def copy(self) -> Configurations:
        return Configurations(self, self.read)


for _dumper in (yaml.Dumper, yaml.SafeDumper):
    _dumper.add_representer(Configurations, yaml.SafeDumper.represent_dict)


def freeze(names: list[str]) -> None:
    """
    Keep variables as they are for this process's own ROS node, and for the programs that inherit from it.

    `os.environ` still shows what the file asks for, so that launchtest can judge that for each process.
    """
    def unless_frozen(original: Callable[..., None], name: str | bytes, *value: str | bytes) -> None:
        if os.fsdecode(name) not in names:
            original(name, *value)

    wrap(os, 'putenv', unless_frozen)
    wrap(os, 'unsetenv', unless_frozen)


def _marks(environment: Mapping[str, str]) -> dict[str, str]:
    return {_MARKS: environment[_MARKS]} if _MARKS in environment else {}


def set_environment(variables: Mapping[str, str]) -> None:
    """Replace the environment, which also undoes what Python adds to it when it starts."""
    present = dict(os.environ)
    wanted = {**variables, **_marks(present)}
    for name in present.keys() - wanted.keys():
        del os.environ[name]
    os.environ.update({name: value for name, value in wanted.items() if present.get(name) != value})


def unmarked(environment: Mapping[str, str], original: Mapping[str, str]) -> dict[str, str]:
    """Give an environment as it would be without the bridge."""
    variables = {name: value for name, value in environment.items() if name != _MARKS}
    return {**variables, **_marks(original)}


def enter(scope: Message, context: LaunchContext, read: set[str]) -> None:
    """Give the context the including scope, under the names that `launch_ros` uses."""
    set_environment(scope['environment'])
    values = dict(scope['configurations'])
    if scope['parameters']:
        values['global_params'] = [parameters.receive(entry) for entry in scope['parameters']]
    if scope['remappings']:
        values['ros_remaps'] = [tuple(pair) for pair in scope['remappings']]
    internals.set_configurations(context, Configurations(values, read))


def leave(context: LaunchContext, original: Mapping[str, str]) -> Message:
    """Give the scope as the file leaves it, for the actions that follow the include."""
    values = dict(context.launch_configurations.items())
    return {
        'configurations': {name: value for name, value in values.items() if isinstance(value, str)},
        'environment': unmarked(os.environ, original),
        'parameters': [parameters.send(entry) for entry in values.get('global_params', [])],
        'remappings': [[str(old), str(new)] for old, new in values.get('ros_remaps', [])],
    }
