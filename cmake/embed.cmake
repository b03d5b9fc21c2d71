# Writes OUTPUT, a C file that defines the slv_file table TABLE from the list FILES, and
# TABLE_digest, the SHA-256 of that table.
# Entries are named by their paths within FOLDER, or with STEMS set without their ending.
set(arrays "")
set(entries "")
set(k 0)
foreach(path IN LISTS FILES)
  if(STEMS)
    get_filename_component(name "${path}" NAME_WLE)
  else()
    file(RELATIVE_PATH name "${FOLDER}" "${path}")
  endif()
  file(READ "${path}" hex HEX)
  string(REGEX REPLACE "(..)" "0x\\1," bytes "${hex}")
  string(APPEND arrays "static const unsigned char file${k}[] = {${bytes}0};\n")
  string(APPEND entries "    {\"${name}\", (const char *)file${k}, sizeof file${k} - 1},\n")
  math(EXPR k "${k} + 1")
endforeach()
set(table "${arrays}const slv_file ${TABLE}[] = {\n${entries}    {0, 0, 0}};\n")
string(SHA256 digest "${table}")
file(WRITE "${OUTPUT}"
  "#include \"base/core.h\"\n${table}const char ${TABLE}_digest[] = \"${digest}\";\n")
