stcsp_add_tool(query)
target_link_options(stcsp-query PRIVATE -no-pie LINKER:--unresolved-symbols=ignore-in-object-files)
