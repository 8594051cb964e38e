import { compareGrains, isGrain, type Grain } from '../../time/grain.ts';
import type { DialectRules } from '../dialect.ts';
import { ownEntry, refuse } from '../refusal.ts';
import { numberConstant } from './constants.ts';
import { mismatch, toInstant, widen } from './convert.ts';
import { once, typed, type SourceType, type Typed } from './typed.ts';

/** These abbreviations mean the same in every source that accepts them. `m` does not, so it is left out. */
const abbreviations: Record<string, string> = {
  yyyy: 'year',
  yr: 'year',
  mon: 'month',
  dd: 'day',
  d: 'day',
  hr: 'hour',
  h: 'hour',
  min: 'minute',
  sec: 'second',
};

/** A unit of the calendar or the clock, in the singular. */
export function timeUnit(word: string): Grain {
  const singular = word.toLowerCase().replace(/s$/, '');
  const unit = ownEntry(abbreviations, singular) ?? singular;
  return isGrain(unit) && unit !== 'millisecond' ? unit : refuse(`the unit ${word.toUpperCase()}`);
}

export function intervalOf(amount: Typed, word: string): Typed {
  const unit = timeUnit(word);
  const count =
    amount.kind === 'text' && /^-?\d+$/.test(amount.constant ?? '')
      ? numberConstant(amount.constant ?? '', 'decimal')
      : amount;
  if (count.kind !== 'integer' && count.kind !== 'null') mismatch('INTERVAL', count);
  return {
    kind: 'interval',
    wholeDays: compareGrains(unit, 'day') >= 0,
    sql: `to_${unit}s(CAST(${count.sql} AS INTEGER))`,
  };
}

/** Reads `1 year 2 days`. */
export function parseInterval(value: Typed): Typed {
  const text = value.constant?.trim() ?? refuse('an interval that is not a constant');
  if (!/^([+-]?\d+ *[a-z]+ *)+$/i.test(text))
    refuse(`INTERVAL '${text}'`, "write whole units, as in '2 days'");
  const parts = [...text.matchAll(/(-?\d+) *([a-z]+)/gi)].map(([, amount = '', unit = '']) =>
    intervalOf(numberConstant(amount, 'decimal'), unit),
  );
  return {
    kind: 'interval',
    wholeDays: parts.every((part) => part.wholeDays),
    sql: `(${parts.map((part) => part.sql).join(' + ')})`,
  };
}

/** MySQL and SQLite give NULL for the day after 9999-12-31. */
export function withinCalendar(instant: string): string {
  return once([instant], (each) => `CASE WHEN year(${each}) BETWEEN 0 AND 9999 THEN ${each} END`);
}

/** Adds or subtracts an interval. `dateBecomes` is the type of a date that is moved by whole days. */
export function moveInstant(
  instant: Typed,
  sign: '+' | '-',
  interval: Typed,
  dateBecomes: 'date' | 'timestamp',
  dialect: DialectRules,
): Typed {
  const moved = `(${instant.sql} ${sign} ${interval.sql})`;
  const sql = dialect.weaklyTyped ? withinCalendar(moved) : moved;
  const staysDate = instant.kind === 'date' && interval.wholeDays && dateBecomes === 'date';
  return staysDate ? typed('date', `CAST(${sql} AS DATE)`) : typed('timestamp', sql);
}

/** The list of values of `generate_series(start, stop, step)`. */
export function series(args: readonly Typed[], dialect: DialectRules): { sql: string; type: SourceType } {
  const where = 'GENERATE_SERIES()';
  const [start, stop, step] = args;
  if (!dialect.series || !start || !stop || args.length > 3) return refuse(where);
  const list = (values: readonly Typed[], type: SourceType) => ({
    type,
    sql: `generate_series(${values.map(({ sql }) => sql).join(', ')})`,
  });
  if (args.every(({ kind }) => kind === 'integer'))
    return list(
      args.map((each) => widen(each)),
      { kind: 'integer', wide: args.some(({ wide }) => wide) },
    );
  if (step?.kind !== 'interval' && step?.kind !== 'text') return mismatch(where, ...args);
  const ends = [start, stop].map((each) => widen(toInstant(each, where), { kind: 'timestamp' }));
  return list([...ends, step.kind === 'text' ? parseInterval(step) : step], { kind: 'timestamp' });
}
