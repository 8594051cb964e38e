import type { DialectRules } from '../dialect.ts';
import type { Arithmetic } from '../parse/tree.ts';
import { refuse, refuseWhen } from '../refusal.ts';
import { adapt, mismatch, textAsNumber, toNumber, unify, widen } from './convert.ts';
import { divisor, floatQuotient, wholeQuotient } from './division.ts';
import { estimate, estimateInput } from './estimates.ts';
import { moveInstant } from './intervals.ts';
import { decimal, isInstant, typedAs, once, typed, type Typed } from './typed.ts';

export function calculate(operator: Arithmetic, left: Typed, right: Typed, dialect: DialectRules): Typed {
  const where = `the operator ${operator}`;
  if ([left, right].some((value) => isInstant(value) || value.kind === 'interval')) {
    return calculateTime(operator, left, right, dialect) ?? mismatch(where, left, right);
  }
  const number = (value: Typed, other: Typed) =>
    toNumber(
      value.kind === 'text'
        ? textAsNumber(value, other, dialect, where)
        : adapt(value, other, dialect, where),
      dialect,
      where,
    );
  const [a, b] = [number(left, right), number(right, left)];
  const floats = a.kind === 'float' || b.kind === 'float';
  if (operator === '/') return floats ? divideFloats(a, b, dialect) : dialect.divide(a, b, dialect);
  if (operator === 'DIV') return floats ? mismatch(where, a, b) : wholeQuotient(a, b, dialect);
  if (operator === '*' && !floats && (a.kind === 'decimal' || b.kind === 'decimal'))
    return multiplyDecimals(a, b, dialect);

  const { type } = unify([a, b], dialect, where);
  const [x, y] = [widen(a, type).sql, widen(b, type).sql];
  if (operator === '%')
    return floats ? mismatch(where, a, b) : typedAs(type, `(${x} % ${divisor(y, dialect)})`);
  return typedAs(
    floats ? { kind: 'float', loose: mayBeWhole(a) && mayBeWhole(b) } : type,
    `(${x} ${operator} ${y})`,
  );
}

export function negate(value: Typed, dialect: DialectRules): Typed {
  if (value.kind === 'interval') return typedAs(value, `(- ${value.sql})`);
  const number = toNumber(value, dialect, 'the operator -');
  return typedAs(number, `(- ${widen(number).sql})`);
}

function mayBeWhole(value: Typed): boolean {
  return value.kind === 'integer' || (value.kind === 'float' && value.loose === true);
}

function divideFloats(left: Typed, right: Typed, dialect: DialectRules): Typed {
  if (!dialect.dynamicallyTyped || !mayBeWhole(left) || !mayBeWhole(right))
    return floatQuotient(left, right, dialect);
  const operands = [left, right].map((value) => widen(value, { kind: 'float' }).sql);
  const guarded = (a: string, b: string) =>
    refuseWhen(
      `${a} % 1 = 0 AND ${b} % 1 = 0 AND ${b} <> 0 AND ${a} % ${b} <> 0`,
      'dividing a number that may be an integer or a real',
      `(${a} / ${divisor(b, dialect)})`,
      'multiply it by 1.0 first',
    );
  return { kind: 'float', loose: true, sql: once(operands, guarded) };
}

function multiplyDecimals(a: Typed, b: Typed, dialect: DialectRules): Typed {
  const [x, y] = [a, b].map((value) => decimal(value.sql, value.scale ?? 0).sql);
  const scale = (a.scale ?? 0) + (b.scale ?? 0);
  const { productScale = 30 } = dialect;
  if (scale > productScale && dialect.scalePerValue)
    return estimate(`${estimateInput(a)} * ${estimateInput(b)}`);
  if (scale > productScale && dialect.roundsProducts)
    return decimal(`round(${x} * ${y}, ${productScale})`, productScale);
  if (scale > productScale)
    refuse(`a product with ${scale} digits after the point`, 'round its factors first');
  const hidden = a.shown !== undefined || b.shown !== undefined;
  const shown = hidden ? (a.shown ?? a.scale ?? 0) + (b.shown ?? b.scale ?? 0) : undefined;
  return {
    kind: 'decimal',
    scale,
    shown,
    loose: a.loose || b.loose,
    estimated: a.estimated || b.estimated,
    sql: `(${x} * ${y})`,
  };
}

function calculateTime(operator: Arithmetic, a: Typed, b: Typed, dialect: DialectRules): Typed | undefined {
  if (dialect.dynamicallyTyped) return undefined;
  if ((operator === '+' && isInstant(b) && !isInstant(a)) || (operator === '*' && a.kind === 'integer'))
    [a, b] = [b, a];
  if (operator === '*' && a.kind === 'interval' && b.kind === 'integer')
    return typedAs(a, `(${a.sql} * ${b.sql})`);
  if (operator !== '+' && operator !== '-') return undefined;
  if (a.kind === 'interval' && b.kind === 'interval') {
    return {
      kind: 'interval',
      wholeDays: a.wholeDays && b.wholeDays,
      sql: `(${a.sql} ${operator} ${b.sql})`,
    };
  }
  if (isInstant(a) && b.kind === 'interval')
    return moveInstant(a, operator, b, dialect.datePlusDays, dialect);
  if (!dialect.dayArithmetic) return undefined;
  if (a.kind === 'date' && b.kind === 'integer')
    return typed('date', `(${a.sql} ${operator} CAST(${b.sql} AS INTEGER))`);
  const start = adapt(b, a, dialect, 'the operator -');
  if (operator !== '-' || !isInstant(a) || !isInstant(start)) return undefined;
  if (a.kind === 'date' && start.kind === 'date') return typed('integer', `(${a.sql} - ${start.sql})`);
  return typed('interval', `(CAST(${a.sql} AS TIMESTAMP) - CAST(${start.sql} AS TIMESTAMP))`);
}
