<?xml version="1.0"?>
<package format="3">
  <name>battery_monitor</name>
  <version>0.1.0</version>
  <description>A small package that is tested with launchtest</description>
  <maintainer email="maintainers@example.org">launchtest maintainers</maintainer>
  <license>Apache-2.0</license>

  <buildtool_depend>ament_cmake</buildtool_depend>
  <test_depend>launchtest</test_depend>

  <export>
    <build_type>ament_cmake</build_type>
  </export>
</package>
