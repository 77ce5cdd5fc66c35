# Accepts a request for this version or an earlier one with the same major number.

file(READ "${CMAKE_CURRENT_LIST_DIR}/../package.json" manifest)
string(REGEX MATCH "\"version\": *\"(([0-9]+)\\.[0-9]+\\.[0-9]+)" match "${manifest}")
set(PACKAGE_VERSION "${CMAKE_MATCH_1}")

if(PACKAGE_FIND_VERSION_MAJOR EQUAL CMAKE_MATCH_2 AND NOT PACKAGE_VERSION VERSION_LESS PACKAGE_FIND_VERSION)
  set(PACKAGE_VERSION_COMPATIBLE TRUE)
endif()
if(PACKAGE_VERSION VERSION_EQUAL PACKAGE_FIND_VERSION)
  set(PACKAGE_VERSION_EXACT TRUE)
endif()
