if(TARGET stcsp_mpi)
  stcsp_add_tool(solve-mpi stcsp::mpi)
endif()
