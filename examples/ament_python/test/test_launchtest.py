import pytest


def test_launchtest_is_installed() -> None:
    """Leave a skip in the report of a colleague who lacks launchtest."""
    pytest.importorskip('launchtest_pytest', reason='*.test.ts needs launchtest')
