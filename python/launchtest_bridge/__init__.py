"""
Lets Python's `launch` decide what to start, and launchtest start it.

The messages between the two are described in src/frontend/python/messages.ts.
"""
