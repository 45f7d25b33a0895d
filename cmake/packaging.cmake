# `cmake --install`, and `cpack -G DEB`. Nothing goes into /etc, so no upgrade can touch a user's
# configuration.
include(GNUInstallDirs)

install(TARGETS sicp2mqtt)
install(FILES docs/sicp2mqtt.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES config/sicp2mqtt.bash RENAME sicp2mqtt
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(FILES config/sicp2mqtt.example.yaml config/mosquitto.acl config/prometheus-alerts.yaml
        DESTINATION ${CMAKE_INSTALL_DATADIR}/sicp2mqtt)
install(DIRECTORY config/examples config/home-assistant config/node-red
        DESTINATION ${CMAKE_INSTALL_DATADIR}/sicp2mqtt)
install(FILES LICENSE RENAME copyright DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES README.md CHANGELOG.md DOCS.md DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR} PATTERN *.1 EXCLUDE)

# The unit names the program's path, which is known only when installing.
install(CODE "
  file(READ \"${PROJECT_SOURCE_DIR}/config/sicp2mqtt.service.in\" unit)
  string(REPLACE @PREFIX@ \"\${CMAKE_INSTALL_PREFIX}\" unit \"\${unit}\")
  if(CMAKE_INSTALL_PREFIX MATCHES \"/_CPack_Packages/\")
    string(REPLACE \"\${CMAKE_INSTALL_PREFIX}\" /usr unit \"\${unit}\")
  endif()
  file(WRITE \"${PROJECT_BINARY_DIR}/sicp2mqtt.service\" \"\${unit}\")")
install(FILES ${PROJECT_BINARY_DIR}/sicp2mqtt.service DESTINATION lib/systemd/system)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The sicp2mqtt project")
set(CPACK_PACKAGE_DESCRIPTION
    "Puts displays on an RS-232 daisy chain that speak the ASCII SICP protocol\n"
    "into Home Assistant and Node-RED, with a command line for installers.")
string(REPLACE ";" "" CPACK_PACKAGE_DESCRIPTION "${CPACK_PACKAGE_DESCRIPTION}")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION net)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "ca-certificates, tzdata")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS mosquitto)
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${PROJECT_SOURCE_DIR}/cmake/postinst
                                       ${PROJECT_SOURCE_DIR}/cmake/prerm)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
include(CPack)
