// What a column's name suggests that it holds.

export const timeName =
  /(^|_)(at|on|ts|dt|time|timestamp|datetime|date|day|created|updated)$|^date_|[a-z](At|Time|Date)$/;
export const flagName = /(^|_)(is|has|was|can)_|^(is|has)[A-Z]|_flag$|^(active|enabled|deleted)$/;
export const idName = /(^|_)id$|[a-z](Id|ID)$|^ID$/;
export const countName =
  /(^|_)(count|cnt|qty|quantity|num|number|units|seats|clicks|impressions|views|visits|days|hours|minutes|seconds|ms|cents|micros|year|month|age|items|bytes|code|status|level|priority|rank)(_|$)/i;
export const amountName =
  /(^|_)(amount|price|cost|revenue|total|spend|fee|rate|score|value|usd|eur|lat|lon|lng|latitude|longitude)(_|$)/i;
