"""Makes the interpreter look to a launch file as that of `ros2 launch` does."""

from __future__ import annotations

import inspect
import os
from pathlib import Path
import sys
import tempfile
from typing import Any, Callable, Iterator, List, Mapping
from xml.etree import ElementTree

from .wrapping import wrap


class _CommandLine(List[str]):
    """A file that goes through its command line may use any argument there, so all of them count as read."""

    on_read: Callable[[], None] | None = None

    def __iter__(self) -> Iterator[str]:
        self._note_read()
        return super().__iter__()

    def __contains__(self, word: object) -> bool:
        self._note_read()
        return super().__contains__(word)

    def __getitem__(self, index: Any) -> Any:
        if index != 0:
            self._note_read()
        return super().__getitem__(index)

    def _note_read(self) -> None:
        if self.on_read:
            self.on_read()

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (list(self),)


def _package_of(path: str) -> str | None:
    """Both the source of a package and its installed share folder have the manifest at their top."""
    for folder in Path(path).parents:
        try:
            return ElementTree.parse(folder / 'package.xml').findtext('name')
        except (OSError, ElementTree.ParseError):
            continue
    return None


def set_command_line(ros2: str, path: str, configurations: Mapping[str, str], read: set[str]) -> list[str]:
    """Imitate `ros2 launch`. Give the launch arguments, as the context has them."""
    # Files count on the position of the first argument, which depends on the form of the command.
    package = _package_of(path)
    target = [package.strip(), os.path.basename(path)] if package else [path]
    given = {name: value for name, value in configurations.items() if name != 'ros_namespace'}
    return imitate([ros2, 'launch', *target], given, read)


def imitate(command: list[str], given: Mapping[str, str], read: set[str]) -> list[str]:
    """Set `sys.argv` and the head of `sys.path` as for a command with these launch arguments, and give those."""
    def command_line(words: list[str]) -> _CommandLine:
        result = _CommandLine(words)
        result.on_read = lambda: read.update(given)
        return result

    arguments = [f'{name}:={value}' for name, value in given.items()]
    sys.argv = command_line([*command, *arguments])
    if os.path.realpath(sys.path[0]) == str(Path(__file__).resolve().parents[1]):
        sys.path[0:1] = [os.path.dirname(command[0])] if os.path.isabs(command[0]) else []
    return command_line(arguments)


def keep_temporary_files_in(folder: str) -> None:
    """
    Put files with random names where launchtest removes them, since `launch_ros` leaves its own behind.

    `tempfile.gettempdir()` stays as it is: a file and its nodes may agree on a path in there.
    """
    def in_folder(original: Callable[..., Any], *args: Any, **kwargs: Any) -> Any:
        call = inspect.signature(original).bind(*args, **kwargs)
        if call.arguments.get('dir') is None:
            call.arguments['dir'] = os.fsencode(folder) if _has_bytes(call.arguments) else folder
        return original(*call.args, **call.kwargs)

    for name in ('NamedTemporaryFile', 'mkdtemp', 'mkstemp', 'mktemp'):
        wrap(tempfile, name, in_folder)


def _has_bytes(arguments: Mapping[str, Any]) -> bool:
    return any(isinstance(value, bytes) for value in arguments.values())
