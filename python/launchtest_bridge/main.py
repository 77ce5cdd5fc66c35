"""The start of the bridge, which must work even where `launch` is missing."""

import importlib
import sys
from typing import Any

from .channel import Channel


def main() -> None:
    """Serve one request. Python then exits in its own way, which runs the launch file's `atexit` functions."""
    channel = Channel.from_standard_streams()
    request = channel.wait_for(lambda message: message.get('type') in ('load', 'tests-open', 'warm-up'))
    if request is None:
        return
    if request['type'] == 'warm-up':
        from .sharing import leave
        from .warm import WarmProcess
        WarmProcess(channel).serve(request)
        main()
        return leave(request['dryRun'])
    # A fork may have waited for its file, while earlier includes wrote modules.
    importlib.invalidate_caches()
    is_test = request['type'] == 'tests-open'
    try:
        session_class = _import_session(is_test)
    except ImportError as error:
        package = 'launch_testing' if is_test else 'launch'
        problem = f"{sys.executable} cannot import ROS 2's {package} package ({error})."
        remedy = 'Source the setup.bash of ROS 2 Humble or later, or set LAUNCHTEST_PYTHON to a Python that has it.'
        channel.send('error', text=f'{problem}\n{remedy}')
    else:
        session_class(channel, request).run()


def _import_session(is_test: bool) -> Any:
    if is_test:
        from .testing.session import TestSession
        return TestSession
    from .session import Session
    return Session
