pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

add_library(rig STATIC rig.c oracle.c)
target_link_libraries(rig PUBLIC site sim examine PkgConfig::CMOCKA)
target_compile_definitions(rig PUBLIC TEST_DATA="${PROJECT_SOURCE_DIR}/tests/data")

file(GLOB tests CONFIGURE_DEPENDS test_*.c)
foreach(source IN LISTS tests)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE rig)
  add_test(NAME ${name} COMMAND ${name})
endforeach()

target_link_libraries(test_flow PRIVATE mqtt)
target_include_directories(test_flow PRIVATE ${PROJECT_SOURCE_DIR}/bridge)

foreach(name saving edits random_edits)
  if(TARGET test_${name})
    target_sources(test_${name} PRIVATE desk.c)
    target_link_libraries(test_${name} PRIVATE editor)
  endif()
endforeach()
