cmake_minimum_required(VERSION 3.18)
project(sicp2mqtt VERSION 1.0.0 LANGUAGES C
        DESCRIPTION "MQTT bridge for GPO Display and CTOUCH displays on RS-232")

option(SICP2MQTT_TESTS "Build the unit tests" OFF)
option(SICP2MQTT_FUZZ "Build the libFuzzer targets (needs clang)" OFF)
option(SICP2MQTT_WERROR "Treat warnings as errors" OFF)
set(SICP2MQTT_SANITIZE "" CACHE STRING "Sanitizers, such as address,undefined")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
include(cmake/compiler.cmake)
include(cmake/embed.cmake)

find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(EVENT REQUIRED IMPORTED_TARGET libevent_core)
pkg_check_modules(SERIALPORT REQUIRED IMPORTED_TARGET libserialport)
pkg_check_modules(CJSON REQUIRED IMPORTED_TARGET libcjson)
pkg_check_modules(YAML REQUIRED IMPORTED_TARGET yaml-0.1)
find_library(PAHO paho-mqtt3as REQUIRED)

# A module is a folder of bridge/. It can call only what it lists here, which keeps the layers.
function(add_module name)
  file(GLOB sources CONFIGURE_DEPENDS bridge/${name}/*.c)
  add_library(${name} STATIC ${sources})
  target_include_directories(${name} PUBLIC include)
  target_link_libraries(${name} PUBLIC ${ARGN})
endfunction()

add_module(util PkgConfig::CJSON)
add_module(sicp util)
add_module(chain sicp)
add_module(config chain PkgConfig::YAML)
add_module(loop util PkgConfig::EVENT)
add_module(link chain loop PkgConfig::SERIALPORT Threads::Threads)
add_module(sim sicp loop)
add_module(site config)
add_module(hass site)
add_module(mqtt hass loop ${PAHO} Threads::Threads)
add_module(daemon mqtt link)

embed_files(config builtin_files config/properties.yaml config/unidentified.yaml
            DIRECTORY config/models)

file(GLOB cli_sources CONFIGURE_DEPENDS bridge/cli/*.c)
add_executable(sicp2mqtt ${cli_sources})
target_link_libraries(sicp2mqtt PRIVATE daemon sim)

enable_testing()
if(SICP2MQTT_TESTS)
  add_subdirectory(tests/unit)
endif()
if(SICP2MQTT_FUZZ)
  add_subdirectory(tests/fuzz)
endif()
include(cmake/packaging.cmake)
