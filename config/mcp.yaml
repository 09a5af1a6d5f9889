# MCP servers that supply live data, and the read-only tools of each that may be called. See docs/mcp.md.
#
# servers:
#   status:
#     url: https://status.example.com/mcp
#     headers: { Authorization: 'Bearer ${STATUS_TOKEN}' }
#     tools: [get_status]
#     ttlSeconds: 30
#     spaces: [staff] # Left out, every chat may use it.
servers:
