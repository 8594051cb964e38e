// Random grains, zones and time ranges around the rows of the table.
import { day, hour } from './orders.ts';
import type { Random } from './random.ts';

export function grain(random: Random): string {
  return random.pick('hour', 'day', 'day', 'week', 'week', 'month', 'month', 'month', 'quarter', 'year');
}

export function zone(random: Random): string {
  return random.pick(
    'UTC',
    'America/New_York',
    'Europe/London',
    'Europe/Copenhagen',
    'Asia/Kolkata',
    'Asia/Tokyo',
  );
}

export function date(random: Random): string {
  return random.pick(
    '2023-11-01',
    '2024-01-01',
    '2024-01-31',
    '2024-02-01',
    '2024-02-26',
    '2024-03-01',
    '2024-03-04',
    '2024-03-10',
    '2024-04-01',
  );
}

/** A time as one might write it in a filter. */
export function timeText(random: Random): string {
  return date(random) + random.pick('', '', '', 'T00:00:00Z', 'T16:00:00Z', ' 18:30:00', 'T04:00:00+05:30');
}

export function timeExpression(random: Random): string {
  const unit = () => random.pick('D', 'D', 'W', 'M', 'M', 'Q', 'Y');
  const anchor = () => random.pick('watermark', 'latest', date(random), date(random));
  const asOf = () => ` as of ${anchor()}${random.pick('', `/${unit()}`, '/D+1D', '/h')}`;
  return random.oneOf(
    () => random.pick('2024', '2024-02', '2024-03', '2023-12', '2024-03-10', 'inf', 'earliest to latest'),
    () => `${random.pick(1, 2, 7, 30)}${unit()}${asOf()}`,
    () => `${random.pick('W', 'M', 'Q', 'Y')}TD${asOf()}`,
    () => `-${random.pick(1, 2, 3)}${unit()}/${unit()} to ref${asOf()}`,
    () => `${random.pick('W1', 'W2', 'D3', 'M1', 'M3', 'Q1')}${asOf()}`,
    () => [date(random), date(random)].sort().join(' to '),
    () => duration(random),
  );
}

function duration(random: Random): string {
  return random.pick('P7D', 'P4W', 'P1M', 'P3M', 'PT48H', 'rill-MTD', 'rill-QTD', 'rill-PMC', 'rill-PWC');
}

/** A time range, and a range that it might be compared with. */
export function timeRanges(random: Random): [object, object] {
  const bounds = (start: number, length: number) => ({
    start: new Date(start).toISOString().replace('.000', ''),
    end: new Date(start + length).toISOString().replace('.000', ''),
  });
  const start = Date.parse(date(random)) + random.pick(0, 0, 0, 0, 5, -9, 10.5) * hour;
  const length = random.pick(2, 7, 14, 29, 31, 60) * day;
  const range = bounds(start, length);
  const before = bounds(start - random.pick(length, length, 7 * day, 28 * day, 31 * day), length);
  const expression = timeExpression(random);
  const iso = {
    iso_duration: duration(random),
    end: random.maybe(0.5, () => range.end),
    round_to_grain: random.maybe(0.3, () => grain(random)),
  };
  return random.pick<[object, object]>(
    [range, before],
    [range, before],
    [range, before],
    [{ expression: '2024-03' }, { expression: random.pick('2024-02', '2024-01', '2023-11') }],
    [{ expression }, { expression: `${expression} offset ${random.pick('-1P', '-1M', '-7D')}` }],
    [{ expression }, before],
    [iso, { ...iso, iso_offset: random.pick('P1W', 'P1M') }],
    [random.pick<object>(range, { start: range.start }, { end: range.end }), before],
  );
}
