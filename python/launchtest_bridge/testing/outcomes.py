"""Words how a test ended, in the form of launchtest's results."""

from __future__ import annotations

import traceback
from typing import Iterable

from ..channel import Message
from ..failures import describe_exception
from ..places import is_plumbing, is_users, place

_MOST_FRAMES = 10

PASSED: Message = {'status': 'passed'}


def excused(status: str, reason: str) -> Message:
    return {'status': status, 'reason': reason}


def blocked_by(fixture: str) -> Message:
    return excused('not-run', f'not run, because {fixture} failed')


def failed(status: str, *failures: Message) -> Message:
    return {'status': status, 'failures': failures}


def failure_at(stack: Iterable[traceback.FrameSummary], message: str, kind: str | None = None) -> Message:
    """Point at the innermost line of the user's in a stack."""
    users = [frame for frame in stack if is_users(frame.filename)]
    frames = [{**place(frame.filename, frame.lineno), 'name': frame.name} for frame in reversed(users)]
    failure: Message = {'message': message, 'frames': frames[:_MOST_FRAMES]}
    if frames:
        failure['location'] = {'file': frames[0]['file'], 'line': frames[0]['line']}
    if kind:
        failure['type'] = kind
    return failure


def failure_of(error: BaseException, heading: str = '') -> Message:
    """An assertion speaks for itself. An exception out of a library comes with the traceback into it."""
    stack = [frame for frame in traceback.extract_tb(error.__traceback__) if not is_plumbing(frame.filename)]
    described = describe_exception(error)
    is_plain = isinstance(error, AssertionError) or (bool(stack) and is_users(stack[-1].filename))
    text = _headline(error) if is_plain else described['text']
    cause = error.__cause__ or (None if error.__suppress_context__ else error.__context__)
    lines = [heading, text, f'caused by {_headline(cause)}' if cause else '']
    failure = failure_at(stack, '\n'.join(filter(None, lines)), type(error).__name__)
    location = described['location']
    return {**failure, 'location': location} if location else failure


def _headline(error: BaseException) -> str:
    return ''.join(traceback.format_exception_only(type(error), error)).rstrip()
