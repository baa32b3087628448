# The public libraries. Both are made of one object, in which only the conifer_ symbols are global.
set(object ${PROJECT_BINARY_DIR}/conifer.o)
add_custom_command(OUTPUT ${object} DEPENDS library VERBATIM
  COMMAND ${CMAKE_LINKER} -r -o ${object} --whole-archive $<TARGET_FILE:library>
  COMMAND ${CMAKE_OBJCOPY} --wildcard --keep-global-symbol=conifer_* ${object})
add_custom_target(public-object DEPENDS ${object})

add_library(shared SHARED ${object})
add_library(static STATIC ${object})
foreach(kind shared static)
  add_dependencies(${kind} public-object)
  set_target_properties(${kind} PROPERTIES OUTPUT_NAME conifer LINKER_LANGUAGE C)
  target_include_directories(${kind} INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                             $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  target_link_libraries(${kind} PRIVATE ${FLINT} ${GMP} stdc++ m -pthread)
endforeach()
set_target_properties(shared PROPERTIES EXPORT_NAME conifer VERSION ${PROJECT_VERSION}
                      SOVERSION ${PROJECT_VERSION_MAJOR})
# It stays loaded, as it has a function to be called when a thread ends.
target_link_options(shared PRIVATE -Wl,--version-script=${CMAKE_CURRENT_LIST_DIR}/exports.map
                    -Wl,-z,nodelete)
