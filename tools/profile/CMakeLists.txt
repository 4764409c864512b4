stcsp_add_tool(profile)
