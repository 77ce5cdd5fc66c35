<?xml version="1.0"?>
<package format="3">
  <name>door_lock</name>
  <version>0.1.0</version>
  <description>A small Python package that is tested with launchtest</description>
  <maintainer email="maintainers@example.org">launchtest maintainers</maintainer>
  <license>Apache-2.0</license>

  <test_depend>launchtest</test_depend>
  <test_depend>python3-pytest</test_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
