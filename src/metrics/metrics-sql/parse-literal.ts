import { grains, type Grain } from '../../time/grain.ts';
import { Decimal } from '../../base/values/result.ts';
import type { MetricsCursor } from './cursor.ts';
import type { MetricsNode } from './tree.ts';

/** These are MySQL's escapes. `\%` and `\_` keep their backslash, for LIKE. Any other character is itself. */
const escapes: Readonly<Record<string, string>> = {
  '0': '\0',
  b: '\b',
  n: '\n',
  r: '\r',
  t: '\t',
  Z: '\x1a',
  '%': '\\%',
  _: '\\_',
};

/** The prefixes that name a text's character set. They change nothing. */
const characterSet = /^(?:N|_(?:utf8|utf8mb3|utf8mb4|latin1|ascii|binary))$/i;

/** The units that Rill takes in an interval. */
const rillUnit = /^(?:sql_tsi_)?(?:second|minute|hour|day|week|month|year)$/;

/** A string, a number, NULL, TRUE, FALSE, `TIMESTAMP '…'` or `INTERVAL n unit`, if one comes next. */
export function takeLiteral(cursor: MetricsCursor): MetricsNode | undefined {
  const { at } = cursor;
  if (cursor.take('NULL', '?')) return { kind: 'literal', value: null, at };
  // MySQL has no booleans, and so Metrics SQL has none.
  if (cursor.take('TRUE')) return { kind: 'literal', value: 1, at };
  if (cursor.take('FALSE')) return { kind: 'literal', value: 0, at };

  // These words are also common names of fields, so what follows them decides.
  const next = cursor.peek(1);
  if (next?.kind === 'string' && cursor.take('TIMESTAMP', 'DATE')) {
    cursor.differs('sql-time-literal', at);
    return {
      kind: 'cast',
      operand: { kind: 'literal', value: takeString(cursor) ?? '', at: next.offset },
      at,
    };
  }
  const counted =
    next?.kind === 'string' || next?.kind === 'number' || /^([-+]|true|false)$/i.test(next?.text ?? '');
  if (counted && cursor.take('INTERVAL')) return { kind: 'interval', ...parseInterval(cursor), at };

  const value = takeText(cursor) ?? takeNumber(cursor);
  return value === undefined ? undefined : { kind: 'literal', value, at };
}

export function takeString(cursor: MetricsCursor): string | undefined {
  const token = cursor.peek();
  if (token?.kind !== 'string') return undefined;
  cursor.advance();
  const unescaped = (_: string, char?: string): string =>
    char === undefined ? "'" : (escapes[char] ?? char);
  return token.text.slice(1, -1).replace(/''|\\([^])/g, unescaped);
}

export function parseWholeNumber(cursor: MetricsCursor, expected: string): number {
  const text = cursor.peek()?.text ?? '';
  if (!/^\d+$/.test(text)) throw cursor.expected(expected);
  if (!Number.isSafeInteger(Number(text))) throw cursor.error('this number is too large');
  cursor.advance();
  return Number(text);
}

/** Reads one string after a character set, or several side by side, which are joined. */
function takeText(cursor: MetricsCursor): string | undefined {
  if (cursor.peek(1)?.kind === 'string' && characterSet.test(cursor.peek()?.text ?? '')) {
    cursor.advance();
    return takeString(cursor);
  }
  let text = takeString(cursor);
  while (text !== undefined && cursor.peek()?.kind === 'string') text += takeString(cursor) ?? '';
  return text;
}

/** A number is a double, as in Rill. One that a double would blur with its neighbours keeps every digit. */
function takeNumber(cursor: MetricsCursor): number | bigint | Decimal | undefined {
  const { at } = cursor;
  const sign = cursor.takeOne('-', '+') ?? '';
  const token = cursor.peek();
  if (token?.kind !== 'number') {
    if (sign) throw cursor.expected(`a number after "${sign}"`);
    return undefined;
  }
  const text = sign + token.text;
  const double = Number(text);
  if (!Number.isFinite(double)) throw cursor.error('this number is too large');
  cursor.advance();
  if (sign) cursor.differs('sql-negative', at);
  const digits = token.text.replace('.', '').replace(/^0+|0+$/g, '').length;
  const isWhole = !text.includes('.');
  if (/e/i.test(text) || (Math.abs(double) <= Number.MAX_SAFE_INTEGER && (isWhole || digits <= 15)))
    return double;
  return isWhole ? BigInt(text) : new Decimal(text);
}

/** Reads `7 DAY`, `'7' DAY` or `'7 days'`. */
function parseInterval(cursor: MetricsCursor): { count: number; grain: Grain } {
  const { at } = cursor;
  const truth = cursor.take('TRUE') ? 1 : cursor.take('FALSE') ? 0 : undefined;
  const amount = String(truth ?? takeString(cursor) ?? takeNumber(cursor));
  const isBare = truth !== undefined || /^\d+$/.test(cursor.peek(-1)?.text ?? '');
  const [, count, quotedUnit] = /^([+-]?\d+)(?: +([a-z]+))?$/i.exec(amount.trim()) ?? [];
  if (count === undefined)
    throw cursor.error('an interval is a whole number and a unit, as in INTERVAL 7 DAY', at);

  const unit = (quotedUnit ?? cursor.peek()?.text ?? '').toLowerCase();
  const grain = grains.find((known) => [known, `${known}s`, `sql_tsi_${known}`].includes(unit));
  if (!grain)
    throw cursor.error(`an interval's unit is one of ${grains.join(', ')}`, quotedUnit ? at : cursor.at);
  if (!quotedUnit) cursor.advance();
  if (!isBare || !rillUnit.test(unit)) cursor.differs('sql-interval', at);
  return { count: Number(count), grain };
}
