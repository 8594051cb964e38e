import { isKeyword, type Token } from '../../../sql/tokens.ts';
import type { Clock } from '../../../time/clock.ts';

// ClickHouse's functions cannot be shadowed, so calls to them are rewritten. The time travels with each
// statement in `log_comment`, a setting that any user may set, so a stored view follows the clock too.
const instant =
  "ifNull(toDateTime64OrNull(substring(getSetting('log_comment'), 1, 23), 3, 'UTC'), now64(3, 'UTC'))";

/** For each clock function: the start of its replacement, and the argument to add if the call has none. */
const calls: readonly (readonly [names: RegExp, start: string, fallback: string])[] = [
  [/^(now|nowInBlock|current_timestamp|localtimestamp|UTC_?timestamp)$/i, `toDateTime(${instant}`, ''],
  [/^(now64|nowInBlock64)$/i, `toDateTime64(${instant}`, ', 3'],
  [/^(today|curdate|current_date)$/i, `toDate(${instant}`, ''],
  [/^yesterday$/i, `subtractDays(toDate(${instant}), 1`, ''],
];

export function clockComment(clock: Clock): string {
  return clock.frozen ? new Date(clock.now()).toISOString().slice(0, -1).replace('T', ' ') : 'sluice';
}

export function* freezeClockCalls(tokens: readonly Token[]): Generator<[Token, string]> {
  for (const [at, token] of tokens.entries()) {
    const call = token.kind === 'word' ? calls.find(([names]) => names.test(token.text)) : undefined;
    if (!call || tokens[at - 1]?.text === '.') continue;
    const [, start, fallback] = call;
    const next = tokens[at + 1];
    if (next?.text === '(') {
      yield [token, start];
      yield [next, tokens[at + 2]?.text === ')' ? fallback : ', '];
    } else if (/^(current_|local)/i.test(token.text) && !isKeyword(tokens[at - 1], 'AS')) {
      yield [token, `${start})`];
    }
  }
}

/** Shows the calls as the author wrote them, in a message or in the name of a column that has no alias. */
export function restoreClockCalls(text: string): string {
  if (!text.includes('log_comment')) return text;
  return text
    .replaceAll(`subtractDays(toDate(${instant}), 1)`, 'yesterday()')
    .replaceAll(`toDate(${instant})`, 'today()')
    .replaceAll(`toDateTime64(${instant}, `, 'now64(')
    .replaceAll(`toDateTime(${instant}, `, 'now(')
    .replaceAll(`toDateTime(${instant})`, 'now()');
}
