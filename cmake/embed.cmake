# Compiles files into `target`, as the array `name` that builtin.h of its folder declares: first
# the files named, then every *.yaml in DIRECTORY.
function(embed_files target name)
  cmake_parse_arguments(PARSE_ARGV 2 arg "" DIRECTORY "")
  file(GLOB found CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} ${arg_DIRECTORY}/*.yaml)
  set(source "#include \"builtin.h\"\n\nconst struct builtin_file ${name}[] = {\n")
  foreach(path IN LISTS arg_UNPARSED_ARGUMENTS found)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${path})
    file(READ ${path} hex HEX)
    string(REGEX REPLACE "(..)" "0x\\1," bytes "${hex}")
    string(APPEND source
           "    {\"${path}\", (const char *)(const unsigned char[]){${bytes} 0}},\n")
  endforeach()
  string(APPEND source "    {0, 0},\n};\n")
  file(CONFIGURE OUTPUT ${name}.c CONTENT "${source}" @ONLY)
  target_sources(${target} PRIVATE ${PROJECT_BINARY_DIR}/${name}.c)
  target_include_directories(${target} PRIVATE bridge/${target})
endfunction()
