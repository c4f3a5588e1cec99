# `bracon submit` ends its scripts as jobs/hybrid.sbatch ends, so the program holds that file's text.
set(job_script ${bracon_SOURCE_DIR}/jobs/hybrid.sbatch)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${job_script})
file(READ ${job_script} job_text)
string(REGEX MATCH "# Nothing below needs adapting.*" job_text "${job_text}")
if(NOT job_text)
  message(FATAL_ERROR "${job_script} has lost the line \"# Nothing below needs adapting.\"")
endif()
file(CONFIGURE OUTPUT generated/job_ending.inc CONTENT "R\"job(@job_text@)job\"" @ONLY)
