# cmake -P runs this for each build. It runs cargo, and copies what cargo has made into the folder OUT. A copy changes
# only when the file does, which spares the host a link.
#
# Cargo's environment and its configuration files can each move its output, so only its own report tells where that is.
#
#   CARGO_LINE  the command, with | between its words
#   SHARED      the shared library, as cargo names it
#   COPIES      pairs of a file in cargo's folder and its name in OUT, with | between all
#   NM, LD, OBJCOPY, AR  if these are set, the static library is sealed
string(REPLACE "|" ";" CARGO_LINE "${CARGO_LINE}")
string(REPLACE "|" ";" COPIES "${COPIES}")

function(run)
  execute_process(COMMAND ${ARGN} OUTPUT_VARIABLE printed RESULT_VARIABLE status)
  if(NOT status EQUAL 0)
    message(FATAL_ERROR "cvd was not built: ${status}")
  endif()
  set(printed "${printed}" PARENT_SCOPE)
endfunction()

run(${CARGO_LINE} --message-format=json-render-diagnostics)
string(REPLACE "\\\\" "/" report "${printed}")
if(NOT report MATCHES "\"([^\"]*)/${SHARED}\"")
  message(FATAL_ERROR "cargo has not made ${SHARED}")
endif()
set(built "${CMAKE_MATCH_1}")

if(NM)
  run("${CMAKE_COMMAND}" -E env "NM=${NM}" "LD=${LD}" "OBJCOPY=${OBJCOPY}" "AR=${AR}"
    sh "${CMAKE_CURRENT_LIST_DIR}/seal-archive" "${built}" "${built}/static")
endif()
while(COPIES)
  list(POP_FRONT COPIES built_name name)
  run("${CMAKE_COMMAND}" -E copy_if_different "${built}/${built_name}" "${OUT}/${name}")
endwhile()

# The flags may leave the command out, and one from an earlier build must then not be installed.
file(REMOVE_RECURSE "${OUT}/command")
if(report MATCHES "\"executable\":\"([^\"]*/cvd(\\.exe)?)\"")
  file(COPY "${CMAKE_MATCH_1}" DESTINATION "${OUT}/command")
endif()
