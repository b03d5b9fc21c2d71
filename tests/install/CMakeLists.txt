# A user's project: builds the programs in EXAMPLES against an installed selvage.
cmake_minimum_required(VERSION 3.22)
project(user LANGUAGES C)
find_package(selvage 0.1 REQUIRED)

file(GLOB sources ${EXAMPLES}/*.c)
foreach(source IN LISTS sources)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE selvage::selvage m)
endforeach()
