# FOLDER/test_NAME.c is a cmocka program and the test FOLDER_NAME; if NAME ends in "ranks" it also
# runs under mpirun. FOLDER/test_NAME.py runs under pytest as FOLDER_NAME_py, and its
# long runs as FOLDER_NAME_long.
set(SELVAGE_PYTHON /usr/bin/python3 CACHE FILEPATH "The Python that has pytest, h5py and VTK")

file(GLOB fuzzers CONFIGURE_DEPENDS fuzz/fuzz_*.c)
foreach(source IN LISTS fuzzers)
  get_filename_component(name ${source} NAME_WE)
  if(SELVAGE_FUZZ)
    add_executable(${name} ${source})
    target_link_options(${name} PRIVATE -fsanitize=fuzzer)
  else()
    add_library(${name} OBJECT ${source}) # keeps it compiling, and shows it to the linter
  endif()
  target_link_libraries(${name} PRIVATE core)
endforeach()
if(SELVAGE_FUZZ)
  return()
endif()

file(GLOB tools CONFIGURE_DEPENDS tools/*.c)
foreach(source IN LISTS tools)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE core)
endforeach()

file(GLOB examples CONFIGURE_DEPENDS ../examples/c/*.c)
foreach(source IN LISTS examples)
  get_filename_component(name ${source} NAME_WE)
  add_executable(example_${name} ${source})
  target_link_libraries(example_${name} PRIVATE library m)
endforeach()

# Tests run side by side, so idle threads and ranks must sleep. Ranks start sooner if they do not
# look for a network.
set(environment SELVAGE=$<TARGET_FILE:selvage> SELVAGE_CACHE=${CMAKE_BINARY_DIR}/cache
                OMP_WAIT_POLICY=passive OMPI_MCA_mpi_yield_when_idle=1 OMPI_MCA_pml=ob1
                PYTEST_DISABLE_PLUGIN_AUTOLOAD=1 PYTHONDONTWRITEBYTECODE=1)
if(SELVAGE_SANITIZE)
  # These checks double a kernel's compilation, and what they would find faults or trips ASan too.
  list(JOIN sanitizers " " kernel_flags)
  string(APPEND kernel_flags " -fno-sanitize=null,alignment,pointer-overflow,object-size")
  set(asan ASAN_OPTIONS=detect_leaks=1:allocator_may_return_null=1:exitcode=99)
  # Open MPI's own leaks can be told from ours only by the slow unwinder, so ranks alone use it.
  list(APPEND environment SELVAGE_SANITIZE=1 "SELVAGE_CFLAGS=-O1 ${kernel_flags}"
       ${asan} OMPI_MCA_mca_base_env_list=${asan}:fast_unwind_on_malloc=0
       UBSAN_OPTIONS=print_stacktrace=1:exitcode=99
       LSAN_OPTIONS=suppressions=${CMAKE_CURRENT_SOURCE_DIR}/support/leaks.txt:print_suppressions=0)
endif()

function(register name label)
  add_test(NAME ${name} COMMAND ${ARGN})
  set_tests_properties(${name} PROPERTIES LABELS ${label} ENVIRONMENT "${environment}" TIMEOUT 1800)
endfunction()

pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)
file(GLOB support CONFIGURE_DEPENDS support/*.c)
add_library(support STATIC ${support})
target_include_directories(support PUBLIC .)
target_link_libraries(support PUBLIC core PkgConfig::CMOCKA)
target_compile_definitions(support PUBLIC SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                                          BINARY_DIR="${PROJECT_BINARY_DIR}")

file(GLOB programs CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */test_*.c)
foreach(program IN LISTS programs)
  string(REGEX REPLACE "(.*)/test_(.*)\\.c" "\\1_\\2" name ${program})
  add_executable(${name} ${program})
  target_link_libraries(${name} PRIVATE support)
  register(${name} c ${name})
  if(MPI_C_FOUND AND name MATCHES "ranks$")
    foreach(count 2 3 5)
      register(${name}_${count} c ${MPIEXEC_EXECUTABLE} --allow-run-as-root --oversubscribe
               -n ${count} $<TARGET_FILE:${name}>)
    endforeach()
  endif()
endforeach()

file(GLOB scripts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */test_*.py)
foreach(script IN LISTS scripts)
  string(REGEX REPLACE "(.*)/test_(.*)\\.py" "\\1_\\2" name ${script})
  set(pytest ${SELVAGE_PYTHON} -m pytest -q -rs -p no:cacheprovider
             ${CMAKE_CURRENT_SOURCE_DIR}/${script})
  file(STRINGS ${script} long_runs REGEX "^(@|pytestmark = )long_run|marks=long_run")
  if(NOT "pytestmark = long_run" IN_LIST long_runs)
    register(${name}_py python ${pytest} -m "not long_run")
  endif()
  if(long_runs)
    register(${name}_long long ${pytest} -m long_run)
  endif()
endforeach()
