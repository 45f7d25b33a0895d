set(SICP2MQTT_FUZZ_RUNS 20000 CACHE STRING "Inputs for each fuzzer in the short, seeded run")

file(GLOB fuzzers CONFIGURE_DEPENDS fuzz_*.c)
foreach(source IN LISTS fuzzers)
  string(REGEX REPLACE ".*/fuzz_(.*)\\.c$" "\\1" name ${source})
  add_executable(fuzz_${name} fuzz_${name}.c fixture.c)
  target_link_libraries(fuzz_${name} PRIVATE mqtt web)
  use_private_headers(fuzz_${name} editor)
  target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  # New inputs go into the first folder, which is emptied so that each run is the same.
  add_test(NAME fuzz_${name} COMMAND sh -c
           "rm -rf ${name} && mkdir ${name} && ./fuzz_${name} -seed=1 -runs=${SICP2MQTT_FUZZ_RUNS} \
            -max_len=1024 -timeout=10 -close_fd_mask=2 ${name} ${CMAKE_CURRENT_SOURCE_DIR}/seeds/${name}")
endforeach()
set_tests_properties(fuzz_frames PROPERTIES COST 1) # the slowest, so it starts first
