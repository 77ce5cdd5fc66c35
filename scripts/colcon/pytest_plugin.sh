# What pytest_plugin.dsv says, for the scripts of colcon that read no such file.
_colcon_prepend_unique_value PYTHONPATH "$COLCON_CURRENT_PREFIX/lib/launchtest/python/pytest_plugin"
