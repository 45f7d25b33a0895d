# Compiles text files into `target`, as the array `name` of include/util/embedded_file.h's structs: first
# the files named, then those that match the patterns after MATCHING, in any folder below theirs.
function(embed_files target name)
  cmake_parse_arguments(PARSE_ARGV 2 arg "" "" MATCHING)
  file(GLOB_RECURSE found CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} ${arg_MATCHING})
  list(FILTER found EXCLUDE REGEX "/\\.") # such as an editor's lock files
  set(paths ${arg_UNPARSED_ARGUMENTS} ${found})
  set(output ${PROJECT_BINARY_DIR}/${name}.c)
  set(script ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/write_embedded.cmake)
  add_custom_command(OUTPUT ${output}
                     COMMAND ${CMAKE_COMMAND} -DNAME=${name} "-DPATHS=${paths}" -DOUTPUT=${output}
                             -P ${script}
                     DEPENDS ${paths} ${script}
                     WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
                     VERBATIM)
  target_sources(${target} PRIVATE ${output})
  # C promises only 4095 characters to a string. Arrays of numbers take many times as long.
  set_source_files_properties(${output} PROPERTIES COMPILE_OPTIONS -Wno-overlength-strings)
endfunction()
