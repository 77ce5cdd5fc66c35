cmake_minimum_required(VERSION 3.16)
project(battery_monitor NONE)

option(WITH_FAILING_TEST "Add a test that fails, to see how a failure is reported" OFF)

find_package(ament_cmake REQUIRED)

install(PROGRAMS scripts/battery-monitor DESTINATION lib/${PROJECT_NAME})

if(BUILD_TESTING)
  find_package(launchtest REQUIRED)

  add_launch_test(test/monitor.test.ts)
  add_launch_test(test/monitor.test.ts
    TARGET monitor_spare_pack
    TIMEOUT 30
    ARGS "battery:=spare pack")

  if(WITH_FAILING_TEST)
    add_launch_test(test/failing.ts)
  endif()
endif()

ament_package()
