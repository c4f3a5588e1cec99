# A script, run at every build: writes OUTPUT from version.cpp.in, only if its text has changed.
# A git archive carries its commit in this line.
set(COMMIT "$Format:%H$")
if(NOT COMMIT MATCHES "^[0-9a-f]+$")
  set(COMMIT unknown)
endif()

# Without this test, sources unpacked inside another repository would take its commit.
find_program(GIT git)
if(GIT AND EXISTS ${SOURCE}/.git)
  execute_process(COMMAND ${GIT} describe --always --dirty --abbrev=40 --exclude=*
    WORKING_DIRECTORY ${SOURCE} RESULT_VARIABLE failed OUTPUT_VARIABLE described
    OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  if(NOT failed)
    set(COMMIT ${described})
  endif()
endif()

configure_file(${CMAKE_CURRENT_LIST_DIR}/version.cpp.in ${OUTPUT} @ONLY)
