"""
Runs a `launch_testing` file with the installed `launch_testing` and unittest.

The messages that this adds are described in src/frontend/python/test-messages.ts.
"""
