<#-- VCD shows a _secure_ value only to the template. -->
<#assign header_Authorization = "Bearer ${_execution_properties._secure_token}">
<#assign header_Content\-Type = "application/json">
<#assign header_Idempotency\-Key = _metadata.invocationId>
<#assign urgency = (arguments.severity!"low")?switch("critical", 1, "high", 2, 3)>
{
  "queue": "${_execution_properties.queue?json_string}",
  "summary": "${(arguments.summary!"Needs attention")?json_string}",
  "urgency": ${urgency?c},
  "machine": "${(entity.name!"unnamed")?json_string}",
  <#-- Without ?c, 16384 would print as 16,384. -->
  "memory_mb": ${((entity.spec.memoryMb)!0)?c},
  "task": "${_metadata.taskId}"
}
