# cmake --install. On Linux it gives the tree that make install gives, and a test compares the two.
include(GNUInstallDirs)
set(staged "${PROJECT_BINARY_DIR}/staged")
file(MAKE_DIRECTORY "${staged}")

if(lacks_binutils)
  install(CODE [[message(FATAL_ERROR "cvd installs libcvd.a only with nm, ld, objcopy and ar")]])
endif()
# CVD_CARGO_FLAGS may leave the command out.
install(PROGRAMS "${PROJECT_BINARY_DIR}/command/cvd${CMAKE_EXECUTABLE_SUFFIX}" TYPE BIN OPTIONAL)
install(FILES include/cvd.h include/cvd.hpp TYPE INCLUDE)
install(FILES LICENSE-APACHE LICENSE-MIT THIRD-PARTY-NOTICES DESTINATION "${CMAKE_INSTALL_DOCDIR}")
install(FILES "${PROJECT_BINARY_DIR}/${STATIC}" TYPE LIB)
if(WIN32)
  set(shared_dir BIN)
  install(FILES "${PROJECT_BINARY_DIR}/${LINKED}" TYPE LIB)
else()
  set(shared_dir LIB)
  file(CREATE_LINK ${installed} "${staged}/${loaded}" SYMBOLIC)
  file(CREATE_LINK ${loaded} "${staged}/${LINKED}" SYMBOLIC)
  install(FILES "${staged}/${loaded}" "${staged}/${LINKED}" TYPE LIB)
endif()
install(PROGRAMS "${PROJECT_BINARY_DIR}/${loaded}" TYPE ${shared_dir} RENAME ${installed})

# The templates are filled while installing, since --prefix comes only then.
foreach(name VERSION SONAME LINKED STATIC STATIC_LIBS installed shared_dir staged
    CMAKE_INSTALL_BINDIR CMAKE_INSTALL_LIBDIR CMAKE_INSTALL_INCLUDEDIR PROJECT_SOURCE_DIR)
  install(CODE "set(${name} [[${${name}}]])")
endforeach()
install(CODE [[
  get_filename_component(PREFIX "${CMAKE_INSTALL_PREFIX}/" ABSOLUTE)
  foreach(dir BINDIR LIBDIR INCLUDEDIR)
    get_filename_component(${dir} "${CMAKE_INSTALL_${dir}}" ABSOLUTE BASE_DIR "${PREFIX}")
  endforeach()
  # pkg-config splits its values as a shell does, and --define-prefix moves only what starts with ${prefix}.
  foreach(dir PREFIX LIBDIR INCLUDEDIR)
    string(REPLACE "^^${PREFIX}/" "\${prefix}/" PC_${dir} "^^${${dir}}")
    string(REPLACE "^^" "" PC_${dir} "${PC_${dir}}")
    string(REGEX REPLACE "([ '])" "\\\\\\1" PC_${dir} "${PC_${dir}}")
  endforeach()
  set(SHARED_PATH "${${shared_dir}DIR}/${installed}")
  foreach(file cvd.pc cvd-config.cmake cvd-config-version.cmake)
    configure_file("${PROJECT_SOURCE_DIR}/packaging/${file}.in" "${staged}/${file}" @ONLY)
  endforeach()
]])
install(FILES "${staged}/cvd.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
install(FILES "${staged}/cvd-config.cmake" "${staged}/cvd-config-version.cmake"
  DESTINATION "${CMAKE_INSTALL_LIBDIR}/cmake/cvd")
