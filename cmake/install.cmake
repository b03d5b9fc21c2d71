# Every installed file finds the others by a relative path, so the prefix can be moved.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
file(RELATIVE_PATH lib_to_include ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
set_target_properties(selvage PROPERTIES INSTALL_RPATH $ORIGIN/${bin_to_lib})

install(TARGETS selvage)
install(TARGETS library EXPORT selvage INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES include/selvage.h TYPE INCLUDE)
install(FILES cli/selvage.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(DIRECTORY models examples DESTINATION ${CMAKE_INSTALL_DATADIR}/selvage)
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright)

configure_file(cmake/selvage.pc.in selvage.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/selvage.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/selvage)
install(EXPORT selvage NAMESPACE selvage:: FILE selvageConfig.cmake DESTINATION ${package_folder})
write_basic_package_version_file(selvageConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/selvageConfigVersion.cmake DESTINATION ${package_folder})

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The selvage developers")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
  "Solves balance laws, written as formulas in a case file, on a Cartesian grid
around bodies of any shape. This package holds the command and the C library.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
# What no linker shows: a run compiles its kernels, and pictures have text.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "gcc | clang, libc6-dev, libsleef-dev, fonts-dejavu-core")
if(MPI_C_FOUND)
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS openmpi-bin)
endif()
set(CPACK_DEBIAN_PACKAGE_SUGGESTS gdal-bin)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE
    GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
include(CPack)
