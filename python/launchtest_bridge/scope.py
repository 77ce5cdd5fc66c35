"""Carries the including scope into Python's launch context, and back."""

import os
from typing import Any, Dict, List, Set, Tuple

from launch import LaunchContext
import yaml

from .channel import Message

_READERS = {'int': int, 'float': float, 'bool': lambda text: text == 'True', 'str': str}
# launchtest finds its processes by this variable, and gives each process a value of its own.
_MARKS = 'LAUNCHTEST_MARKS'


class Configurations(dict):
    """Launch configurations that note which of them are read."""

    def __init__(self, values: Dict[str, Any], read: Set[str]) -> None:
        super().__init__(values)
        self.read = read

    def __getitem__(self, name: str) -> Any:
        self.read.add(name)
        return super().__getitem__(name)

    def get(self, name: str, default: Any = None) -> Any:
        return self[name] if name in self else default

    def copy(self) -> 'Configurations':
        return Configurations(self, self.read)


class _Spelt:
    """`launch_ros` formats a global parameter into `-p name:=value` unquoted, where rcl would guess another type."""

    spelling = ''

    def __format__(self, _specification: str) -> str:
        return self.spelling


class _Text(_Spelt, str):
    pass


class _Items(_Spelt, list):
    pass


# For a component, `launch_ros` passes the value through YAML instead.
yaml.add_representer(_Text, lambda dumper, text: dumper.represent_str(str(text)))


def _parameter(name: str, encoded: Any, spelling: str) -> Tuple[str, Any]:
    value = _decode(encoded)
    if isinstance(value, (str, list)):
        value = _Text(value) if isinstance(value, str) else _Items(value)
        value.spelling = spelling
    return name, value


def _decode(value: Any) -> Any:
    return [_decode(item) for item in value] if isinstance(value, list) else _READERS[value['type']](value['text'])


def _encode(value: Any) -> Any:
    if isinstance(value, (list, tuple, bytes)):
        return [_encode(item) for item in value]
    return {'type': type(value).__name__ if type(value).__name__ in _READERS else 'str', 'text': str(value)}


def freeze(names: List[str]) -> None:
    """
    Keep variables as they are for this process's own ROS node, and for the programs that inherit from it.

    `os.environ` still shows what the file asks for, so that launchtest can judge that for each process.
    """
    put, unset = os.putenv, os.unsetenv
    os.putenv = lambda name, value: None if os.fsdecode(name) in names else put(name, value)
    os.unsetenv = lambda name: None if os.fsdecode(name) in names else unset(name)


def set_environment(variables: Dict[str, str]) -> None:
    """Replace the environment, which also undoes what Python adds to it when it starts."""
    marks = {name: value for name, value in os.environ.items() if name == _MARKS}
    os.environ.clear()
    os.environ.update({**variables, **marks})


def unmarked(environment: Any, original: Dict[str, str]) -> Dict[str, str]:
    """Give an environment as it would be without the bridge."""
    variables = {name: value for name, value in environment.items() if name != _MARKS}
    return {**variables, _MARKS: original[_MARKS]} if _MARKS in original else variables


def enter(scope: Message, context: LaunchContext, read: Set[str]) -> None:
    """Give the context the including scope, under the names that `launch_ros` uses."""
    set_environment(scope['environment'])
    values = dict(scope['configurations'])
    if scope['parameters']:
        values['global_params'] = [each if isinstance(each, str) else _parameter(*each) for each in scope['parameters']]
    if scope['remappings']:
        values['ros_remaps'] = [tuple(pair) for pair in scope['remappings']]
    context._LaunchContext__launch_configurations = Configurations(values, read)


def leave(context: LaunchContext, original: Dict[str, str]) -> Message:
    """Give the scope as the file leaves it, for the actions that follow the include."""
    values = dict(context.launch_configurations.items())
    parameters: List[Any] = values.get('global_params', [])
    return {
        'configurations': {name: value for name, value in values.items() if isinstance(value, str)},
        'environment': unmarked(os.environ, original),
        'parameters': [[each[0], _encode(each[1])] if isinstance(each, tuple) else os.path.abspath(each) for each in parameters],
        'remappings': values.get('ros_remaps', []),
    }
