# Run by embed.cmake during the build: writes the files at PATHS into OUTPUT, as the array NAME.
set(source "#include \"util/embedded_file.h\"\n\nconst struct embedded_file ${NAME}[] = {\n")
foreach(path IN LISTS PATHS)
  file(READ ${path} hex HEX)
  string(REGEX REPLACE ".." "\\\\x\\0" escaped "${hex}")
  string(APPEND source "    {\"${path}\", \"${escaped}\"},\n")
endforeach()
file(WRITE ${OUTPUT} "${source}    {0, 0},\n};\n")
