stcsp_add_tool(solve)
# Lets the tool link while parts of the library are only declared.
target_link_options(stcsp-solve PRIVATE -no-pie LINKER:--unresolved-symbols=ignore-in-object-files)
