stcsp_add_tool(gen)
