"""Carries global parameters between launchtest and `launch_ros`, with their types."""

from __future__ import annotations

import os
from typing import Any, Callable

import yaml

_READERS: dict[str, Callable[[str], Any]] = {
    'int': int,
    'float': float,
    'bool': lambda text: text == 'True',
    'str': str,
}


class _Spelt:
    """`launch_ros` formats a global parameter into `-p name:=value` unquoted, where rcl would guess another type."""

    spelling = ''

    def __format__(self, _specification: str) -> str:
        return self.spelling


class _Text(_Spelt, str):
    pass


class _Items(_Spelt, list):  # type: ignore[type-arg]
    pass


# For a component, `launch_ros` passes the value through YAML instead, and so may a launch file.
for _dumper in (yaml.Dumper, yaml.SafeDumper):
    _dumper.add_representer(_Text, lambda dumper, text: dumper.represent_str(str(text)))
    _dumper.add_representer(_Items, yaml.SafeDumper.represent_list)


def _decode(value: Any) -> Any:
    if isinstance(value, list):
        return [_decode(item) for item in value]
    return _READERS[value['type']](value['text'])


def _encode(value: Any) -> Any:
    if isinstance(value, (list, tuple, bytes)):
        return [_encode(item) for item in value]
    kind = type(value).__name__
    return {'type': kind if kind in _READERS else 'str', 'text': str(value)}


def receive(entry: Any) -> Any:
    """Give a file's path, or a name with its value, as `launch_ros` keeps it."""
    if isinstance(entry, str):
        return entry
    name, encoded, spelling = entry
    value = _decode(encoded)
    if isinstance(value, (str, list)):
        value = _Text(value) if isinstance(value, str) else _Items(value)
        value.spelling = spelling
    return name, value


def send(entry: Any) -> Any:
    """Give what `launch_ros` keeps as launchtest takes it."""
    if not isinstance(entry, tuple):
        return os.path.abspath(entry)
    name, value = entry
    return [name, _encode(value)]
