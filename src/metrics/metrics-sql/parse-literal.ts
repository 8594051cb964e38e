import { grains, type Grain } from '../../time/grain.ts';
import { Decimal, integerValue } from '../../base/values/result.ts';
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

/** A string, a number, NULL, TRUE, FALSE, `TIMESTAMP '…'` or `INTERVAL n unit`, if one comes next. */
export function takeLiteral(cursor: MetricsCursor): MetricsNode | undefined {
  const { at } = cursor;
  if (cursor.take('NULL')) return { kind: 'literal', value: null, at };
  if (cursor.take('TRUE')) return { kind: 'literal', value: true, at };
  if (cursor.take('FALSE')) return { kind: 'literal', value: false, at };

  // These words are also common names of fields, so what follows them decides.
  const next = cursor.peek(1);
  if (next?.kind === 'string' && cursor.take('TIMESTAMP', 'DATE')) {
    return {
      kind: 'cast',
      operand: { kind: 'literal', value: takeString(cursor) ?? '', at: next.offset },
      at,
    };
  }
  const counted =
    next?.kind === 'string' || next?.kind === 'number' || next?.text === '-' || next?.text === '+';
  if (counted && cursor.take('INTERVAL')) return { kind: 'interval', ...parseInterval(cursor), at };

  const value = takeString(cursor) ?? takeNumber(cursor);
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

function takeNumber(cursor: MetricsCursor): number | bigint | Decimal | undefined {
  const sign = cursor.takeOne('-', '+') ?? '';
  const token = cursor.peek();
  if (token?.kind !== 'number') {
    if (sign) throw cursor.expected(`a number after "${sign}"`);
    return undefined;
  }
  const text = sign + token.text;
  if (!Number.isFinite(Number(text))) throw cursor.error('this number is too large');
  cursor.advance();
  if (/e/i.test(text)) return Number(text);
  return text.includes('.') ? new Decimal(text) : integerValue(BigInt(text));
}

/** Reads `7 DAY`, `'7' DAY` or `'7 days'`. */
function parseInterval(cursor: MetricsCursor): { count: number; grain: Grain } {
  const { at } = cursor;
  const amount = String(takeString(cursor) ?? takeNumber(cursor));
  const [, count, quotedUnit] = /^([+-]?\d+)(?: +([a-z]+))?$/i.exec(amount.trim()) ?? [];
  if (count === undefined)
    throw cursor.error('an interval is a whole number and a unit, as in INTERVAL 7 DAY', at);

  const unit = (quotedUnit ?? cursor.peek()?.text)?.toLowerCase();
  const grain = grains.find((known) => unit === known || unit === `${known}s`);
  if (!grain)
    throw cursor.error(`an interval's unit is one of ${grains.join(', ')}`, quotedUnit ? at : cursor.at);
  if (!quotedUnit) cursor.advance();
  return { count: Number(count), grain };
}
