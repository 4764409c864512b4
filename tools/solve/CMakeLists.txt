stcsp_add_tool(solve)
