cmake_minimum_required(VERSION 3.18)
file(STRINGS src/base/version.h version REGEX CONIFER_VERSION)
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version}")
# C++ is enabled only to link CaDiCaL.
project(conifer VERSION ${version} LANGUAGES C CXX
        DESCRIPTION "exact solver for non-linear integer and real arithmetic")
include(GNUInstallDirs)

option(CONIFER_TESTS "Build the tests" OFF)
option(CONIFER_STRICT "Make warnings errors" OFF)
option(CONIFER_SANITIZE "Build with ASan and UBSan" OFF)
option(CONIFER_FUZZ "Build the fuzz targets for libFuzzer; needs clang" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_STANDARD 17)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes
                    -Wmissing-prototypes -Wformat=2 -Wundef -Wvla -Wwrite-strings)
if(CONIFER_STRICT)
  add_compile_options(-Werror)
endif()
if(CONIFER_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()
if(CONIFER_SANITIZE OR CONIFER_FUZZ)
  add_compile_options(-O1 -g -fsanitize=address,undefined,float-cast-overflow
    -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
endif()

find_library(GMP gmp REQUIRED)
find_library(FLINT flint REQUIRED)
find_library(ZSTD zstd REQUIRED)
find_library(ZLIB z REQUIRED)
find_package(Threads REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.c)
list(FILTER sources EXCLUDE REGEX "/src/(cli|cfront|creport|verifier)/[^/]*$")
include(packaging/cadical.cmake)
add_library(library STATIC ${sources} ${cadical_object})
set_target_properties(library PROPERTIES OUTPUT_NAME conifer-internal POSITION_INDEPENDENT_CODE ON)
target_compile_options(library PRIVATE -fno-semantic-interposition)
target_include_directories(library PUBLIC src include)
target_link_libraries(library PUBLIC ${FLINT} ${GMP} m Threads::Threads)
include(packaging/libraries.cmake)

set(tool_sources src/cli/tool.c src/cli/process.c)
add_executable(conifer src/cli/main.c src/cli/arguments.c src/cli/cluster.c src/cli/input.c
               src/cli/sibling.c ${tool_sources})
target_link_libraries(conifer PRIVATE library ${ZSTD} ${ZLIB})
set_target_properties(conifer PROPERTIES LINKER_LANGUAGE CXX)

file(GLOB_RECURSE checker_sources CONFIGURE_DEPENDS checker/*.c)
add_executable(conifer-check ${checker_sources})
target_link_libraries(conifer-check PRIVATE ${FLINT} ${GMP} Threads::Threads)

set(CONIFER_LLVM /usr/lib/llvm-19 CACHE PATH "Where LLVM 19 is")
find_library(LLVM LLVM PATHS ${CONIFER_LLVM}/lib NO_DEFAULT_PATH)
find_library(MD md)
find_library(JANSSON jansson)
find_library(YAML yaml)
if(LLVM AND MD AND JANSSON AND YAML AND EXISTS ${CONIFER_LLVM}/include/llvm-c/Core.h)
  file(GLOB verifier_sources CONFIGURE_DEPENDS src/cfront/*.c src/creport/*.c src/verifier/*.c)
  add_executable(conifer-verify ${verifier_sources} ${tool_sources})
  file(RELATIVE_PATH headers_from_program ${CMAKE_INSTALL_FULL_BINDIR}
       ${CMAKE_INSTALL_FULL_DATADIR}/conifer/headers)
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/headers ${PROJECT_BINARY_DIR}/conifer-headers SYMBOLIC)
  target_include_directories(conifer-verify SYSTEM PRIVATE ${CONIFER_LLVM}/include)
  target_compile_definitions(conifer-verify PRIVATE HEADERS_FROM_PROGRAM="${headers_from_program}"
                             LIBRARY_ARCHITECTURE="${CMAKE_LIBRARY_ARCHITECTURE}")
  target_link_libraries(conifer-verify PRIVATE library ${LLVM} ${MD} ${JANSSON} ${YAML}
                        ${CMAKE_DL_LIBS})
  set_target_properties(conifer-verify PROPERTIES LINKER_LANGUAGE CXX)
else()
  message(WARNING "`conifer verify` is not built: it needs LLVM 19, Jansson, LibYAML and libmd")
endif()

include(packaging/python.cmake)
include(packaging/install.cmake)

if(CONIFER_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(CONIFER_TESTS OR CONIFER_FUZZ)
  add_subdirectory(fuzz)
endif()
