# Each tests/FOLDER/test_NAME.c is a cmocka program and the ctest FOLDER_NAME.
pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

file(GLOB support CONFIGURE_DEPENDS support/*.c)
add_library(support STATIC ${support})
target_include_directories(support PUBLIC .)
target_link_libraries(support PUBLIC core PkgConfig::CMOCKA)
target_compile_definitions(support PUBLIC SOURCE_DIR="${CMAKE_SOURCE_DIR}"
                                          BINARY_DIR="${CMAKE_BINARY_DIR}")

file(GLOB programs CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */test_*.c)
foreach(program IN LISTS programs)
  string(REGEX REPLACE "(.*)/test_(.*)\\.c" "\\1_\\2" name ${program})
  add_executable(${name} ${program})
  target_link_libraries(${name} PRIVATE support)
  add_test(NAME ${name} COMMAND ${name})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT SELVAGE_CACHE=${CMAKE_BINARY_DIR}/cache)
endforeach()
