stcsp_add_subdirectories()
