import { isList, isTimeType, type LogicalType, type Value } from '../../../src/base/index.ts';
import { areClose, areWithin, digitsOf, isNumeric, isRoundingOf, toDouble, type Numeric } from './numbers.ts';
import { elementType, memberType } from '../expected/read-value.ts';
import { withoutMidnight } from './timestamps.ts';

const floatTolerance = 1e-12;

/** The ways in which two values may differ and still match. */
export interface MatchLeniency {
  readonly tolerance?: number | undefined;
  /** Numbers that are at most this far apart match, whatever their size. */
  readonly absoluteTolerance?: number | undefined;
  /** The tolerance for floating-point columns alone, used where `tolerance` is not given. */
  readonly floatTolerance?: number | undefined;
  /** Rill wrote the expected side: its numbers have been doubles, and its dates are timestamps. */
  readonly byRill?: boolean | undefined;
  readonly emptyMatchesBlank?: boolean | undefined;
}

/** A number that matches within a tolerance, rather than exactly. */
export interface LooseNumber {
  readonly value: Numeric;
  readonly tolerance: number;
  readonly absoluteTolerance: number;
  readonly mayBeRounded: boolean;
}

/** A row prepared for matching. Two rows match if their shapes are equal and their loose numbers are close. */
export interface RowFingerprint {
  readonly shape: string;
  readonly loose: readonly LooseNumber[];
}

/** The fingerprint of some cells of a row. A cell is undefined where its side lacks the column. */
export function rowFingerprint(
  row: readonly (Value | undefined)[],
  columns: readonly { readonly index: number; readonly type: LogicalType }[],
  leniency: MatchLeniency,
): RowFingerprint {
  const loose: LooseNumber[] = [];
  const shapes = columns.map(({ index, type }) => {
    const cell = row[index];
    return shapeOf(cell === '' && leniency.emptyMatchesBlank ? null : cell, type, leniency, loose);
  });
  return { shape: shapes.join(), loose };
}

export function fingerprintsMatch(expected: RowFingerprint, actual: RowFingerprint): boolean {
  return expected.shape === actual.shape && looseMatch(expected.loose, actual.loose);
}

export function valuesMatch(
  expected: Value | undefined,
  actual: Value | undefined,
  type: LogicalType,
  leniency: MatchLeniency,
): boolean {
  const columns = [{ index: 0, type }];
  return fingerprintsMatch(
    rowFingerprint([expected], columns, leniency),
    rowFingerprint([actual], columns, leniency),
  );
}

export function looseMatch(expected: readonly LooseNumber[], actual: readonly LooseNumber[]): boolean {
  return expected.every(({ value, tolerance, absoluteTolerance, mayBeRounded }, index) => {
    const other = actual[index]?.value;
    if (other === undefined) return false;
    if (absoluteTolerance > 0 && areWithin(value, other, absoluteTolerance)) return true;
    return (mayBeRounded && isRoundingOf(value, other)) || areClose(value, other, tolerance);
  });
}

/** A key that two fingerprints share only if they match with no tolerance at all. */
export function exactKey({ shape, loose }: RowFingerprint): string {
  return loose.length === 0 ? shape : `${shape}|${loose.map(({ value }) => value.toString()).join()}`;
}

function shapeOf(
  value: Value | undefined,
  type: LogicalType,
  leniency: MatchLeniency,
  loose: LooseNumber[],
): string {
  if (value === null || value === undefined || typeof value === 'boolean') return String(value);
  if (typeof value === 'string') {
    const mayBeDate = isTimeType(type) || (leniency.byRill && type.kind === 'json');
    return JSON.stringify(mayBeDate ? withoutMidnight(value) : value);
  }
  if (isNumeric(value)) return numberShape(value, type, leniency, loose);
  if (isList(value))
    return `[${value.map((item) => shapeOf(item, elementType(type), leniency, loose)).join()}]`;
  // Every struct has all its fields, so there an absent key can only mean NULL.
  const isImplied = (key: string) =>
    value[key] === null && type.kind === 'struct' && type.fields.some((field) => field.name === key);
  const members = Object.keys(value)
    .filter((key) => !isImplied(key))
    .sort()
    .map((key) => `${JSON.stringify(key)}:${shapeOf(value[key], memberType(type, key), leniency, loose)}`);
  return `{${members.join()}}`;
}

function numberShape(
  number: Numeric,
  type: LogicalType,
  leniency: MatchLeniency,
  loose: LooseNumber[],
): string {
  if (type.kind === 'boolean' && (number === 0 || number === 1)) return String(number === 1);
  const isFloat = type.kind === 'float';
  const value = !isFloat ? number : type.bits === 32 ? Math.fround(toDouble(number)) : toDouble(number);
  const tolerance = leniency.tolerance ?? (isFloat ? (leniency.floatTolerance ?? floatTolerance) : 0);
  const mayBeRounded = !isFloat && leniency.byRill === true;
  const { absoluteTolerance = 0 } = leniency;
  const isExact = tolerance === 0 && absoluteTolerance === 0 && !mayBeRounded;
  if (isExact || !Number.isFinite(toDouble(value))) return digitsOf(value);
  loose.push({ value, tolerance, absoluteTolerance, mayBeRounded });
  return '~';
}
