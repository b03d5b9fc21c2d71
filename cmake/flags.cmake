# A compiler newer than those in CI may warn of new things, which must not stop a user's build.
set(known_compiler OFF)
if((CMAKE_C_COMPILER_ID STREQUAL GNU AND CMAKE_C_COMPILER_VERSION MATCHES "^12\\.") OR
   (CMAKE_C_COMPILER_ID STREQUAL Clang AND CMAKE_C_COMPILER_VERSION MATCHES "^14\\.") OR
   DEFINED ENV{CI})
  set(known_compiler ON)
endif()
option(SELVAGE_WERROR "Treat warnings as errors" ${known_compiler})
option(SELVAGE_SANITIZE "Check addresses, leaks and undefined behaviour" OFF)
option(SELVAGE_FUZZ "Build the libFuzzer targets; needs clang" OFF)

# Without contraction a result does not depend on how the compiler inlined its formula.
add_compile_options(-Wall -Wextra -Wpedantic -Wvla -ffp-contract=off -fno-math-errno)
add_compile_definitions(_GNU_SOURCE)
add_link_options(LINKER:--as-needed)
if(SELVAGE_WERROR)
  add_compile_options(-Werror)
endif()

if(SELVAGE_SANITIZE OR SELVAGE_FUZZ)
  set(sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
  add_compile_options(${sanitizers} -fno-omit-frame-pointer)
  add_link_options(${sanitizers})
endif()
if(SELVAGE_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()
