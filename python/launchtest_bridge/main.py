"""The start of the bridge, which must work even where `launch` is missing."""

import sys

from .channel import Channel


def main() -> None:
    """Serve one request. Python then exits in its own way, which runs the launch file's `atexit` functions."""
    channel = Channel.from_standard_streams()
    request = channel.wait_for(lambda message: message.get('type') == 'load')
    if request is None:
        return
    try:
        from .session import Session
    except ImportError as error:
        problem = f"{sys.executable} cannot import ROS 2's launch package ({error})."
        remedy = 'Source the setup.bash of ROS 2 Humble or later, or set LAUNCHTEST_PYTHON to a Python that has it.'
        channel.send('error', text=f'{problem}\n{remedy}')
    else:
        Session(channel, request).run()
