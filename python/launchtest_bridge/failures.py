"""Words exceptions, and finds their place in the user's files."""

import os
import sysconfig
import traceback
from types import FrameType
from typing import Iterator, Optional

import launch

from .channel import Message

_PLUMBING = (os.path.dirname(os.path.dirname(__file__)) + '/', '<frozen', sysconfig.get_path('stdlib') + '/asyncio/')
_INSTALLED = ('/site-packages/', '/dist-packages/', sysconfig.get_path('stdlib') + '/', os.path.dirname(launch.__file__) + '/')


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
