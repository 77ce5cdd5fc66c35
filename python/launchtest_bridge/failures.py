"""Words exceptions, with their place in the user's files."""

from __future__ import annotations

import asyncio
import os
import reprlib
import traceback
from typing import Any, Callable

from launch import LaunchContext, LaunchDescription, LaunchDescriptionSource

from .channel import Message
from .internals import is_of_own_node, Misfit
from .places import is_plumbing, is_users, place, place_of, set_place
from .wrapping import wrap

_FRAMES_WITHOUT_USER = 3


class Refusal(Exception):
    """Something is wrong with a file, and no frame of the traceback would be the user's."""

    def __init__(self, text: str, where: Message | None) -> None:
        super().__init__(text)
        set_place(self, where)


class NoDescription(Refusal):
    """A launch file gave something other than a description."""

    def __init__(self, path: str, result: Any) -> None:
        demand = 'generate_launch_description() must return a LaunchDescription'
        advice = ' Is its `return` missing?' if result is None else ''
        text = f'{demand}, but returned {reprlib.repr(result)}.{advice}'
        super().__init__(text, place(path, _line_of_definition(path)))


def _line_of_definition(path: str) -> int:
    with open(path, errors='replace') as lines:
        for number, text in enumerate(lines, 1):
            if 'def generate_launch_description' in text:
                return number
    return 1


def require_descriptions() -> None:
    """Patch `launch`, which takes whatever a file returns and trips over it later."""
    def load(original: Callable[..., Any], source: LaunchDescriptionSource, context: LaunchContext) -> Any:
        result = original(source, context)
        if not isinstance(result, LaunchDescription) and os.path.isfile(source.location):
            raise NoDescription(source.location, result)
        return result

    wrap(LaunchDescriptionSource, 'get_launch_description', load)


def _unwrap(error: BaseException) -> BaseException:
    """`launch` wraps whatever a file raises in an error that only says the file is invalid."""
    seen = {id(error)}
    while 'Invalid' in type(error).__name__ and error.__cause__ and id(error.__cause__) not in seen:
        error = error.__cause__
        seen.add(id(error))
    return error


def _locate(error: BaseException) -> tuple[Message | None, list[traceback.FrameSummary]]:
    """Give an exception's place, and the frames that are worth showing."""
    if isinstance(error, SyntaxError) and error.lineno and os.path.isfile(error.filename or ''):
        return place(str(error.filename), error.lineno), []
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if not is_plumbing(frame.filename)]
    users = [frame for frame in frames if is_users(frame.filename)]
    if not users:
        return place_of(error), frames[-_FRAMES_WITHOUT_USER:]
    outermost, innermost = users[0], users[-1]
    return place(innermost.filename, innermost.lineno), frames[frames.index(outermost):]


def is_teardown_noise(error: BaseException) -> bool:
    """
    Tell whether an exception during the shutdown is one that `launch` brings on itself.

    It trips over the coroutines that it cancels. `launch_ros` destroys its node at each Shutdown event, though
    there may be two, and though calls may be under way.
    """
    files = [frame.filename for frame in traceback.extract_tb(error.__traceback__)]
    if isinstance(error, asyncio.CancelledError):
        return True
    if any(map(is_users, files)):
        return False
    return type(error).__name__ in ('InvalidHandle', 'RCLError') or any(map(is_of_own_node, files))


def describe_exception(error: BaseException) -> Message:
    """Give the fields of an `error` message."""
    error = _unwrap(error)
    if isinstance(error, (Refusal, Misfit)):
        return {'text': str(error), 'location': place_of(error)}
    location, frames = _locate(error)
    headline = f'{type(error).__name__}: {error}'.splitlines()[0]
    lines = [f'{headline}\n']
    if frames:
        lines += ['Traceback (most recent call last):\n', *traceback.format_list(frames)]
    lines += traceback.format_exception_only(type(error), error)
    return {'text': ''.join(lines).rstrip(), 'location': location}
