<?xml version="1.0"?>
<package format="3">
  <name>launchtest</name>
  <version>0.1.0</version>
  <description>Integration tests for ROS 2 systems, in TypeScript</description>
  <maintainer email="maintainers@example.org">launchtest maintainers</maintainer>
  <license>Apache-2.0</license>

  <buildtool_depend>cmake</buildtool_depend>
  <buildtool_depend>npm</buildtool_depend>

  <!-- The test node is built on these. -->
  <depend>action_msgs</depend>
  <depend>rcl</depend>
  <depend>rcl_action</depend>
  <depend>rcl_lifecycle</depend>
  <depend>rcpputils</depend>
  <depend>std_msgs</depend>
  <build_depend>ros2cli</build_depend>
  <build_depend>ros_environment</build_depend>
  <build_depend>rosidl_adapter</build_depend>
  <build_depend>rosidl_parser</build_depend>

  <export>
    <build_type>cmake</build_type>
  </export>
</package>
