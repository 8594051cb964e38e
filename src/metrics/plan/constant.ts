import { SluiceError } from '../../base/errors.ts';
import type { Scalar } from '../../sql/tree.ts';
import { microsecondsIn, parseInstant } from '../../time/instant.ts';
import {
  Decimal,
  integerValue,
  isList,
  toJson,
  type LogicalType,
  type Value,
  isNumberType,
  isTimeType,
  timestampType,
} from '../../base/values/result.ts';
import { refuse } from './checks.ts';
import type { Planner } from './fields.ts';
import type { Constant } from './plan.ts';

const numeral = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const offsetFromUtc = /:\d\d(\.\d+)? ?[+-](?!00(:?00)?$)[\d:]+$/;

/**
 * Prepares a filter's value for comparison with a field of this type. Rill leaves the conversion to the engine,
 * and so does Sluice. A value that the engine would refuse is converted here if it can be.
 */
export function constantFor(
  value: Value,
  type: LogicalType | undefined,
  planner: Planner,
  inList = false,
): Constant {
  const { dialect, report } = planner;
  if (isList(value) && type?.kind === 'list')
    return { kind: 'list', elements: value.map((element) => constantFor(element, type.element, planner)) };
  if (!isScalar(value)) refuse(`cannot compare with ${toJson(value)}; use "in" for a list`);
  if (value === null) return { kind: 'value', value };
  if (losesDigits(value)) report?.('big-number', `the number ${String(value)}`);
  if (!type) return { kind: 'value', value: value instanceof Decimal ? Number(value.text) : value };
  if (type.kind === 'list' && !String(value).startsWith('['))
    throw mismatch(value, 'a list; to filter by its elements, give the dimension "unnest: true"');

  if (typeof value === 'string' && dialect.rill.readsText(value, type, inList)) return asWritten(value, type);
  if (typeof value === 'number' && dialect.rill.readsNumber(value, type, inList))
    return {
      kind: 'value',
      value: type.kind === 'string' && !dialect.rill.castsTextToNumber ? String(value) : value,
    };
  if (typeof value === 'boolean' && isTimeType(type) && dialect.rill.readsNumber(Number(value), type, inList))
    return { kind: 'value', value: Number(value) };
  if (inList && dialect.rill.cutsListedDecimals && type.kind === 'decimal' && isCutShort(value, type.scale))
    report?.('decimal-in', `the number ${String(value)}`);
  // As a double, a long number would match its neighbours too.
  if (type.kind === 'string' && dialect.rill.convertText && !losesDigits(value)) {
    if (!planner.isRule) return { kind: 'value', value, convertsText: true };
    report?.('rule-number', `the value ${String(value)}`);
  }
  const converted = convert(value, type);
  return typeof value === 'string' || type.kind === 'string' ? { ...converted, original: value } : converted;
}

/** An engine that converts a text field to a number also converts the texts in a list that has a number. */
export function withOneType(values: readonly Value[], planner: Planner): readonly Value[] {
  const hasNumber = values.some(
    (each) => typeof each === 'number' || typeof each === 'bigint' || each instanceof Decimal,
  );
  if (!hasNumber || !planner.dialect.rill.convertText || planner.isRule) return values;
  return values.map((value) => {
    if (typeof value !== 'string') return value;
    const text = value.trim();
    if (/^-?\d+$/.test(text)) return integerValue(BigInt(text));
    if (numeral.test(text)) return Number(text);
    planner.report?.('value-type', `the text '${value}' among numbers`);
    return value;
  });
}

function isScalar(value: Value): value is Scalar {
  return typeof value !== 'object' || value === null || value instanceof Decimal;
}

/** Rill reads every number in a query as a double. */
function losesDigits(value: Scalar): boolean {
  return value instanceof Decimal
    ? value.text.replace(/^[-0.]*|\./g, '').length > 15
    : typeof value === 'bigint' && !Number.isSafeInteger(Number(value));
}

/** As a double, 34.05 times 100 is just below 3405. */
function isCutShort(value: Scalar, scale: number): boolean {
  if (typeof value !== 'number' && !(value instanceof Decimal)) return false;
  const number = Number(String(value));
  return Math.trunc(number * 10 ** scale) / 10 ** scale !== number;
}

/** The value of `CAST(text AS DATETIME)`, which the type of the field has no say in. */
export function castConstant(value: Value): Constant {
  if (typeof value !== 'string') refuse(`cannot cast ${toJson(value)} to a time`);
  // An engine may refuse a zone that follows the minutes, so it reads such a text itself.
  if (/[ T]\d\d:\d\d ?[Z+-]/i.test(value)) return { kind: 'cast', text: value };
  const time = asWritten(value, timestampType);
  return time.kind === 'time' ? { ...time, text: undefined } : { kind: 'cast', text: value };
}

/** What an engine makes of an offset depends on the column, so such a time has no known instant. */
function asWritten(text: string, type: LogicalType): Constant {
  const instant = isTimeType(type) && !offsetFromUtc.test(text) ? parseInstant(text) : undefined;
  if (instant === undefined) return { kind: 'value', value: text };
  return { kind: 'time', instant, microseconds: microsecondsIn(text), text };
}

function convert(value: NonNullable<Scalar>, type: LogicalType): Constant {
  if (isTimeType(type)) return asTime(value);
  if (type.kind === 'string') return { kind: 'value', value: String(value) };
  if (type.kind === 'boolean') return { kind: 'value', value: asBoolean(value) };
  return { kind: 'value', value: isNumberType(type) ? asNumber(value, type) : value };
}

function asTime(value: NonNullable<Scalar>): Constant {
  const instant = typeof value === 'string' ? parseInstant(value) : undefined;
  if (instant === undefined) throw mismatch(value, 'a time, such as 2024-01-31T09:00:00Z');
  return { kind: 'time', instant, microseconds: microsecondsIn(String(value)) };
}

/** A number other than 0 and 1 stays a number, which no boolean equals. */
function asBoolean(value: NonNullable<Scalar>): boolean | number {
  if (typeof value === 'string') throw mismatch(value, 'true or false');
  const number = typeof value === 'boolean' ? Number(value) : Number(String(value));
  return number === 0 || number === 1 ? number === 1 : number;
}

function asNumber(value: NonNullable<Scalar>, type: LogicalType): Scalar {
  const text = typeof value === 'boolean' ? String(Number(value)) : String(value).trim();
  if (!numeral.test(text)) throw mismatch(value, 'a number');
  if (type.kind === 'float' || /e/i.test(text)) return Number(text);
  const exact = new Decimal(text);
  if (!exact.text.includes('.')) return integerValue(BigInt(exact.text));
  return type.kind === 'decimal' ? exact : Number(text);
}

function mismatch(value: Scalar, wanted: string): SluiceError {
  return new SluiceError('request', `${toJson(value)} is not ${wanted}`);
}
