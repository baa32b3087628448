# A private copy of CaDiCaL, in which only its C interface is global. Its calls of operator new,
# operator delete, realloc, free and getenv go to src/engine/blast/cadical.c.
find_library(CADICAL_ARCHIVE libcadical.a REQUIRED)
# With clang, CMake may choose lld, which lacks --force-group-allocation.
find_program(GNU_LINKER NAMES ld.bfd ld REQUIRED)
set(cadical_object ${PROJECT_BINARY_DIR}/cadical.o)
set(cadical_calls)
foreach(name _Znwm _Znam _ZnwmRKSt9nothrow_t _ZnamRKSt9nothrow_t)
  list(APPEND cadical_calls COMMAND ${CMAKE_OBJCOPY} --redefine-sym ${name}=cadical_new
       ${cadical_object})
endforeach()
foreach(name _ZdlPv _ZdlPvm _ZdaPv _ZdaPvm free)
  list(APPEND cadical_calls COMMAND ${CMAKE_OBJCOPY} --redefine-sym ${name}=cadical_delete
       ${cadical_object})
endforeach()
add_custom_command(OUTPUT ${cadical_object} DEPENDS ${CADICAL_ARCHIVE} VERBATIM
  COMMAND ${GNU_LINKER} -r --force-group-allocation -u ccadical_init -o ${cadical_object}
          ${CADICAL_ARCHIVE}
  COMMAND ${CMAKE_OBJCOPY} --wildcard --keep-global-symbol=ccadical_*
          --redefine-sym realloc=cadical_resize --redefine-sym getenv=cadical_getenv
          ${cadical_object}
  ${cadical_calls})
