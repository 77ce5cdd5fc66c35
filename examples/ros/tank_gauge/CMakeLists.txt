cmake_minimum_required(VERSION 3.16)
project(tank_gauge)

find_package(ament_cmake REQUIRED)
find_package(builtin_interfaces REQUIRED)
find_package(rosidl_default_generators REQUIRED)

rosidl_generate_interfaces(${PROJECT_NAME} msg/Tank.msg DEPENDENCIES builtin_interfaces)
install(PROGRAMS gauge.py DESTINATION lib/${PROJECT_NAME})

if(BUILD_TESTING)
  find_package(launchtest REQUIRED)
  add_launch_test(test/gauge.test.ts)
endif()

ament_package()
