<#-- A chat message in the shape that Slack's incoming webhooks take. -->
<#assign header_Content\-Type = "application/json">
<#-- Any field may be missing: parentheses make one default cover the whole path. -->
<#assign name = entity.name!"a cluster" phase = (entity.status.phase)!"unknown">
{
  "channel": "${_execution_properties.channel?json_string}",
  "text": "${name?json_string} is ${phase?json_string}",
  "attachments": [{
    "color": "${(phase == "ready")?then("good", "danger")}",
    "text": "${(arguments.note!"")?json_string}",
    "footer": "${entityId}"
  }]
}
