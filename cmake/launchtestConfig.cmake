# What find_package(launchtest) loads. It defines add_launch_test() and launchtest_add_test().

if(CMAKE_VERSION VERSION_LESS 3.16)
  set(launchtest_FOUND FALSE)
  set(launchtest_NOT_FOUND_MESSAGE "launchtest needs CMake 3.16 or later, and this is ${CMAKE_VERSION}.")
  return()
endif()

# Functions keep the policies that they were defined under, whatever the project asks for.
cmake_policy(VERSION 3.16)

include("${CMAKE_CURRENT_LIST_DIR}/launchtest-find-command.cmake")
_launchtest_find_command("${CMAKE_CURRENT_LIST_DIR}" launchtest_NOT_FOUND_MESSAGE)
if(launchtest_NOT_FOUND_MESSAGE)
  set(launchtest_FOUND FALSE)
  return()
endif()

enable_testing()

include("${CMAKE_CURRENT_LIST_DIR}/launchtest-arguments.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/launchtest-register.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/launchtest-add-test.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/launchtest-ready-made.cmake" OPTIONAL)
