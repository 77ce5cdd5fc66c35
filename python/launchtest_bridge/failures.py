"""Words exceptions, and finds their place in the user's files."""

import os
import reprlib
import sysconfig
import traceback
from types import FrameType
from typing import Any, Iterator, Optional

import launch

from .channel import Message

_PLUMBING = (os.path.dirname(os.path.dirname(__file__)) + '/', '<frozen', sysconfig.get_path('stdlib') + '/asyncio/')
_INSTALLED = ('/site-packages/', '/dist-packages/', sysconfig.get_path('stdlib') + '/', os.path.dirname(launch.__file__) + '/')


class NoDescription(Exception):
    """A launch file gave something other than a description. No frame of the traceback would be the user's."""

    def __init__(self, path: str, result: Any) -> None:
        advice = ' Is its `return` missing?' if result is None else ''
        super().__init__(f'generate_launch_description() must return a LaunchDescription, but returned {reprlib.repr(result)}.{advice}')
        with open(path, errors='replace') as lines:
            line = next((number for number, text in enumerate(lines, 1) if 'def generate_launch_description' in text), 1)
        self.launchtest_place = {'file': os.path.abspath(path), 'line': line}


def require_descriptions() -> None:
    """Patch `launch`, which takes whatever a file returns and trips over it later."""
    load = launch.LaunchDescriptionSource.get_launch_description

    def checked(source: launch.LaunchDescriptionSource, context: launch.LaunchContext) -> Any:
        result = load(source, context)
        if not isinstance(result, launch.LaunchDescriptionEntity) and os.path.isfile(source.location):
            raise NoDescription(source.location, result)
        return result
    launch.LaunchDescriptionSource.get_launch_description = checked


def _is_users(path: str) -> bool:
    return not path.startswith(_PLUMBING) and not any(part in path for part in _INSTALLED)


def place_of(frame: Optional[FrameType]) -> Optional[Message]:
    """Give the line of the launch file that is making an action, looking outwards from `frame`."""
    while frame is not None:
        module = frame.f_globals.get('__name__', '').split('.')[0]
        if module not in ('launch', 'launch_ros', 'launch_xml', 'launch_yaml') and _is_users(frame.f_code.co_filename):
            return {'file': os.path.abspath(frame.f_code.co_filename), 'line': frame.f_lineno}
        frame = frame.f_back
    return None


def _causes(error: Optional[BaseException]) -> Iterator[BaseException]:
    seen = set()
    while error is not None and id(error) not in seen:
        seen.add(id(error))
        yield error
        error = error.__cause__


def describe_exception(error: BaseException) -> Message:
    """Give the fields of an `error` message."""
    # `launch` wraps whatever a file raises in an error that only says the file is invalid.
    error = next((each for each in _causes(error) if 'Invalid' not in type(each).__name__ or not each.__cause__), error)
    if isinstance(error, NoDescription):
        return {'text': str(error), 'location': error.launchtest_place}
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if not frame.filename.startswith(_PLUMBING)]
    own = [frame for frame in frames if _is_users(frame.filename)]
    location = getattr(error, 'launchtest_place', None)
    if isinstance(error, SyntaxError) and error.filename and error.lineno and os.path.isfile(error.filename):
        location, frames = {'file': os.path.abspath(error.filename), 'line': error.lineno}, []
    elif own:
        location, frames = {'file': os.path.abspath(own[-1].filename), 'line': own[-1].lineno}, frames[frames.index(own[0]):]
    else:
        frames = frames[-3:]
    lines = ['Traceback (most recent call last):\n', *traceback.format_list(frames)] if frames else []
    summary = traceback.format_exception_only(type(error), error)
    headline = f'{type(error).__name__}: {error}'.splitlines()[0]
    return {'text': f'{headline}\n{"".join(lines + summary)}'.rstrip(), 'location': location}
