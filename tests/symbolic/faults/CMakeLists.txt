# A program of its own, because it replaces `operator new`. So do the sanitizers.
if(NOT STCSP_SANITIZE)
  stcsp_add_tests(symbolic_faults)
endif()
