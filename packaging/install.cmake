# What `make install` and `make deb` install.
include(CMakePackageConfigHelpers)
set(here ${CMAKE_CURRENT_LIST_DIR})
set(made ${PROJECT_BINARY_DIR}/packaging)

install(TARGETS conifer conifer-check)
if(TARGET conifer-verify)
  set_target_properties(conifer-verify PROPERTIES INSTALL_RPATH ${CONIFER_LLVM}/lib)
  install(TARGETS conifer-verify)
  install(DIRECTORY headers DESTINATION ${CMAKE_INSTALL_DATADIR}/conifer
          PATTERN conifer_verify.h EXCLUDE)
  foreach(folder ${CMAKE_INSTALL_INCLUDEDIR} ${CMAKE_INSTALL_DATADIR}/conifer/headers)
    install(FILES include/conifer_verify.h DESTINATION ${folder})
  endforeach()
endif()
install(TARGETS shared static EXPORT conifer-targets)
install(FILES include/conifer.h TYPE INCLUDE)

set(cmake_folder ${CMAKE_INSTALL_LIBDIR}/cmake/conifer)
write_basic_package_version_file(${made}/conifer-config-version.cmake
                                 COMPATIBILITY SameMajorVersion)
install(EXPORT conifer-targets NAMESPACE conifer:: DESTINATION ${cmake_folder})
install(FILES ${here}/conifer-config.cmake ${made}/conifer-config-version.cmake
        DESTINATION ${cmake_folder})
file(RELATIVE_PATH pc_to_prefix ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
configure_file(${here}/conifer.pc.in ${made}/conifer.pc @ONLY)
install(FILES ${made}/conifer.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

# The options in the manual come from the program's own help.
add_custom_command(OUTPUT ${made}/conifer.1.gz VERBATIM
  DEPENDS conifer ${here}/conifer.1.in ${here}/make-manual
  COMMAND ${here}/make-manual $<TARGET_FILE:conifer> ${here}/conifer.1.in ${made}/conifer.1.gz)
add_custom_target(manual ALL DEPENDS ${made}/conifer.1.gz)
foreach(name conifer conifer-check)
  install(FILES ${made}/conifer.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 RENAME ${name}.1.gz)
endforeach()
install(FILES ${here}/completion.bash RENAME conifer
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)

install(DIRECTORY clients/ DESTINATION ${CMAKE_INSTALL_DATADIR}/conifer USE_SOURCE_PERMISSIONS)
install(DIRECTORY docs examples TYPE DOC)
install(FILES README.md CHANGELOG.md TYPE DOC)
install(FILES LICENSE TYPE DOC RENAME copyright)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Conifer developers")
set(CPACK_PACKAGE_DESCRIPTION "Conifer reads SMT-LIB 2.6, finds consequences and verifies C programs.
This package holds the programs, the C library and the Python module.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
# `conifer verify` runs the compiler, which reads these headers.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "clang-19, libc6-dev, libllvm19, python3")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${here}/postinst ${here}/prerm)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libflint-dev, parallel, python3-sympy, why3")
include(CPack)
