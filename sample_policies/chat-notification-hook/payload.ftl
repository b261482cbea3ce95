<#-- A message for a Slack-style incoming webhook. -->
<#assign header_Content\-Type = "application/json">
<#-- Parentheses make a default cover a whole path. -->
<#assign name = entity.name!"a cluster">
<#assign phase = (entity.status.phase)!"unknown">
{
  "channel": "${_execution_properties.channel?json_string}",
  "text": "${name?json_string} is ${phase?json_string}",
  "attachments": [{
    "color": "${(phase == "ready")?then("good", "danger")}",
    "text": "${(arguments.note!"")?json_string}",
    "footer": "${entityId}"
  }]
}
