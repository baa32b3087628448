find_library(CRITERION criterion REQUIRED)
find_library(CALCIUM calcium REQUIRED)
find_library(ARB NAMES flint-arb arb REQUIRED)
# The system's own comes first, as it has the packages.
find_program(PYTHON python3 HINTS /usr/bin REQUIRED)

file(GLOB test_sources CONFIGURE_DEPENDS *.c)
add_executable(conifer-tests ${test_sources})
target_link_libraries(conifer-tests PRIVATE library ${CRITERION} ${CALCIUM} ${ARB})
set_target_properties(conifer-tests PROPERTIES LINKER_LANGUAGE CXX)

# The suite NAME is in test_NAME.c.
file(GLOB suites CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} test_*.c)
foreach(file ${suites})
  string(REGEX REPLACE "^test_(.*)\\.c$" "\\1" suite ${file})
  add_test(NAME ${suite} COMMAND conifer-tests --jobs=1 --filter=${suite}/*)
  # Criterion passes a test whose process reports a leak as it exits.
  set_tests_properties(${suite} PROPERTIES TIMEOUT 600
                       FAIL_REGULAR_EXPRESSION "Sanitizer;Tested: 0 ")
endforeach()

add_test(NAME examples COMMAND ${PROJECT_SOURCE_DIR}/scripts/run-examples $<TARGET_FILE:conifer>)

file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} test_*.py)
if(CONIFER_SANITIZE)
  # These link to the library, or limit the address space, which the sanitizers do not allow.
  list(REMOVE_ITEM modules test_install.py test_sizes.py)
  list(FILTER modules EXCLUDE REGEX "^test_module")
endif()
foreach(file ${modules})
  string(REGEX REPLACE "^test_(.*)\\.py$" "\\1" name ${file})
  add_test(NAME python-${name}
           COMMAND ${PYTHON} -B -m unittest discover -s ${CMAKE_CURRENT_SOURCE_DIR} -p ${file})
  set_tests_properties(python-${name} PROPERTIES TIMEOUT 600
                       ENVIRONMENT CONIFER=$<TARGET_FILE:conifer>)
endforeach()

# test_install.py builds and runs these as a user would. Here they meet the warnings and clang-tidy.
file(GLOB library_examples CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/examples/library/*.c)
add_library(library-examples OBJECT ${library_examples})
target_include_directories(library-examples PRIVATE ${PROJECT_SOURCE_DIR}/include)
