const missingColumn =
  /column "?([^"\s]+)"? (?:was )?not found|column (?:with name|named) "?([^"\s!]+)|has no column "([^"]+)"|Column "([^"]+)" (?:referenced|in \w+ list not found)|(?:expression(?: or function)? identifier|Missing columns:|Identifier) [`'](?:\w+\.)?([^`']+)/gi;

/** The columns that an engine's message says are missing. */
export function missingColumnsIn(message: string): string[] {
  return [...message.matchAll(missingColumn)].flatMap((match) => match.slice(1).find(Boolean) ?? []);
}
