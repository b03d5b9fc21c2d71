cmake_minimum_required(VERSION 3.22)
project(selvage VERSION 0.1.0 LANGUAGES C)

option(SELVAGE_MPI "Run on several ranks when MPI is found" ON)
option(SELVAGE_TESTS "Build the tests" ON)

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE RelWithDebInfo)
endif()
# Without contraction a result does not depend on how the compiler inlined its formula.
add_compile_options(-Wall -Wextra -Wpedantic -Werror -ffp-contract=off -fno-math-errno)
add_compile_definitions(_GNU_SOURCE)

find_package(PkgConfig REQUIRED)
find_package(OpenMP REQUIRED)
pkg_check_modules(DEPS REQUIRED IMPORTED_TARGET yaml-0.1 lapacke jansson hdf5 zlib cairo)
if(SELVAGE_MPI)
  find_package(MPI COMPONENTS C)
endif()

file(GLOB sources CONFIGURE_DEPENDS src/*/*.c)
add_library(core STATIC ${sources})
target_include_directories(core PUBLIC include src)
target_link_libraries(core PUBLIC PkgConfig::DEPS OpenMP::OpenMP_C m ${CMAKE_DL_LIBS})
target_compile_definitions(core PUBLIC SLV_VERSION="${PROJECT_VERSION}")
if(MPI_C_FOUND)
  target_link_libraries(core PUBLIC MPI::MPI_C)
  target_compile_definitions(core PUBLIC SLV_HAVE_MPI)
endif()

# Compiles the files that match a pattern into the library, as a table of slv_file.
function(embed table pattern stems)
  file(GLOB files CONFIGURE_DEPENDS ${pattern})
  set(output ${CMAKE_BINARY_DIR}/embedded/${table}.c)
  add_custom_command(OUTPUT ${output} DEPENDS ${files} cmake/embed.cmake VERBATIM
    COMMAND ${CMAKE_COMMAND} -DTABLE=${table} "-DFILES=${files}" -DSTEMS=${stems}
            -DOUTPUT=${output} -P ${CMAKE_SOURCE_DIR}/cmake/embed.cmake)
  target_sources(core PRIVATE ${output})
endfunction()
embed(slv_kernel_sources src/kernel/source/*.[ch] OFF)
embed(slv_shipped_models models/*.yaml ON)
embed(slv_shipped_examples examples/*.yaml ON)
embed(slv_plot_assets src/plot/assets/* OFF)

file(GLOB commands CONFIGURE_DEPENDS cli/*.c)
if(commands)
  add_executable(selvage ${commands})
  target_link_libraries(selvage PRIVATE core)
endif()

if(SELVAGE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
