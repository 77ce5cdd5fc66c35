"""Runs one launch file with the installed `launch` package. launchtest starts this program."""

from launchtest_bridge.main import main

main()
