const timestampPattern =
  /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(:\d\d)?(?:[.,](\d+))? ?(?:Z|UTC|GMT|([+-]\d\d)(?::?(\d\d))?)?)?$/i;
const midnight = 'T00:00:00Z';

/** An ISO 8601 date or time as a timestamp value, with its whole fraction. No zone means UTC. */
export function parseTimestamp(text: string): string | undefined {
  const match = timestampPattern.exec(text);
  if (!match) return undefined;
  const [, date = '', minutes = '00:00', seconds = ':00', fraction = '', zoneHours, zoneMinutes = '00'] =
    match;
  const local = `${date}T${minutes}${seconds}`;
  // Date rolls 30 February over into March.
  if (new Date(`${local}Z`).getUTCDate() !== Number(date.slice(8))) return undefined;
  const utc = zoneHours === undefined ? local : inUtc(`${local}${zoneHours}:${zoneMinutes}`);
  const digits = fraction.replace(/0+$/, '');
  return utc && `${utc}${digits && `.${digits}`}Z`;
}

/** The date of a timestamp at midnight. Anything else stays as it is. */
export function withoutMidnight(text: string): string {
  return text.length === 20 && text.endsWith(midnight) ? text.slice(0, 10) : text;
}

function inUtc(text: string): string | undefined {
  const date = new Date(text);
  return Number.isNaN(date.getTime()) ? undefined : date.toISOString().slice(0, -'.000Z'.length);
}
