cmake_minimum_required(VERSION 3.18)
# C++ is enabled only to link CaDiCaL.
project(conifer LANGUAGES C CXX)

option(CONIFER_TESTS "Build the tests" OFF)
option(CONIFER_STRICT "Make warnings errors" OFF)
option(CONIFER_SANITIZE "Build with ASan and UBSan" OFF)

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
if(CONIFER_SANITIZE)
  add_compile_options(-O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
endif()

find_library(GMP gmp REQUIRED)
find_library(FLINT flint REQUIRED)
find_library(CADICAL cadical REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.c)
list(FILTER sources EXCLUDE REGEX "/src/cli/[^/]*$")
add_library(library STATIC ${sources})
set_target_properties(library PROPERTIES OUTPUT_NAME conifer)
target_include_directories(library PUBLIC src)
target_link_libraries(library PUBLIC ${FLINT} ${GMP} ${CADICAL} m)

add_executable(conifer src/cli/main.c)
target_link_libraries(conifer PRIVATE library)
set_target_properties(conifer PROPERTIES LINKER_LANGUAGE CXX)

if(CONIFER_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
