# Has launchtest run the Python launch tests of packages that do not find it themselves:
#
#   colcon build --cmake-args "-DCMAKE_PROJECT_INCLUDE=$(launchtest --cmake-dir)/python-tests.cmake"
#
# CMake reads this file after each project() call.
if(NOT DEFINED LAUNCHTEST_PYTHON_TESTS)
  set(LAUNCHTEST_PYTHON_TESTS ON)
endif()
find_package(launchtest REQUIRED PATHS "${CMAKE_CURRENT_LIST_DIR}" NO_DEFAULT_PATH NO_CMAKE_FIND_ROOT_PATH)
