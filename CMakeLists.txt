cmake_minimum_required(VERSION 3.22)
project(selvage VERSION 0.1.0 LANGUAGES C
  DESCRIPTION "High-order solver for hyperbolic systems with stiff sources")

option(SELVAGE_MPI "Run on several ranks when MPI is found" ON)
option(SELVAGE_TESTS "Build the tests" ON)

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE RelWithDebInfo)
endif()
include(cmake/flags.cmake)

find_package(PkgConfig REQUIRED)
find_package(OpenMP REQUIRED)
pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET jansson)
pkg_search_module(HDF5 REQUIRED IMPORTED_TARGET hdf5-serial hdf5)
pkg_check_modules(DEPS REQUIRED IMPORTED_TARGET yaml-0.1 lapacke zlib cairo)
set(dependencies PkgConfig::DEPS PkgConfig::JANSSON PkgConfig::HDF5 OpenMP::OpenMP_C m
                 ${CMAKE_DL_LIBS})
if(SELVAGE_MPI)
  find_package(MPI COMPONENTS C)
endif()

# Everything, with its inner functions in reach of the tests.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.c)
list(FILTER sources EXCLUDE REGEX "/kernels/[^/]*$") # these are compiled when a case is run
add_library(core STATIC ${sources})
target_include_directories(core PUBLIC include src)
target_compile_definitions(core PUBLIC SLV_VERSION="${PROJECT_VERSION}")
if(MPI_C_FOUND)
  list(APPEND dependencies MPI::MPI_C)
  target_compile_definitions(core PUBLIC SLV_HAVE_MPI)
endif()
target_link_libraries(core PUBLIC ${dependencies})

# Compiles the files that match some patterns into the library, as a table of slv_file. They are
# named by their paths within a folder.
function(embed table folder stems)
  list(TRANSFORM ARGN PREPEND ${folder}/)
  file(GLOB files CONFIGURE_DEPENDS ${ARGN})
  set(output ${CMAKE_BINARY_DIR}/embedded/${table}.c)
  add_custom_command(OUTPUT ${output} DEPENDS ${files} cmake/embed.cmake VERBATIM
    COMMAND ${CMAKE_COMMAND} -DTABLE=${table} "-DFILES=${files}" -DSTEMS=${stems}
            -DFOLDER=${PROJECT_SOURCE_DIR}/${folder} -DOUTPUT=${output}
            -P ${PROJECT_SOURCE_DIR}/cmake/embed.cmake)
  target_sources(core PRIVATE ${output})
endfunction()
embed(slv_kernel_sources src OFF base/core.h base/range.h */kernels/*.[ch])
embed(slv_shipped_models models ON *.yaml)
embed(slv_shipped_examples examples ON *.yaml)
embed(slv_plot_assets src/plot/assets OFF *)

# The same objects as libselvage.so, which exports selvage.h alone.
add_library(library SHARED $<TARGET_OBJECTS:core>)
set_target_properties(library PROPERTIES OUTPUT_NAME selvage EXPORT_NAME selvage
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
target_include_directories(library INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_link_libraries(library PRIVATE ${dependencies})
target_link_options(library PRIVATE LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map)

file(GLOB commands CONFIGURE_DEPENDS cli/*.c)
add_executable(selvage ${commands})
target_link_libraries(selvage PRIVATE library PkgConfig::JANSSON m)

include(cmake/install.cmake)

if(SELVAGE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
