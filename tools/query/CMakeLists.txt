stcsp_add_tool(query)
