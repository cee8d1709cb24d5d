# The installed C++ package: find_package(quadhedge) gives quadhedge::quadhedge.
include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/quadhedge)

install(TARGETS quadhedge EXPORT quadhedge-targets)
install(DIRECTORY cpp/include/quadhedge TYPE INCLUDE)
install(EXPORT quadhedge-targets NAMESPACE quadhedge:: DESTINATION ${package_dir})

configure_package_config_file(cmake/quadhedge-config.cmake.in quadhedge-config.cmake
  INSTALL_DESTINATION ${package_dir})
write_basic_package_version_file(quadhedge-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES
  ${PROJECT_BINARY_DIR}/quadhedge-config.cmake ${PROJECT_BINARY_DIR}/quadhedge-config-version.cmake
  DESTINATION ${package_dir})

set(licence_dir ${CMAKE_INSTALL_DATADIR}/doc/quadhedge)
install(FILES LICENSE DESTINATION ${licence_dir})
install(DIRECTORY third_party/eigen third_party/pocketfft third_party/xsimd third_party/daqp
  DESTINATION ${licence_dir}
  FILES_MATCHING PATTERN "COPYING.*" PATTERN LICENSE REGEX "/Eigen$|/xsimd/xsimd$|/daqp/daqp$" EXCLUDE)
