import { createHash } from 'node:crypto';
import { duckdbSyntax, quoteString } from '../../sql/syntax.ts';

/** `real` is a 32-bit float. An `opaque` value can be selected, counted and tested for NULL. */
export type TypeKind =
  | 'null'
  | 'boolean'
  | 'integer'
  | 'decimal'
  | 'float'
  | 'real'
  | 'text'
  | 'date'
  | 'timestamp'
  | 'interval'
  | 'uuid'
  | 'opaque';

export interface SourceType {
  readonly kind: TypeKind;
  /** An integer of 64 bits, which PostgreSQL sums as a decimal. */
  readonly wide?: boolean;
  /** The digits that a decimal holds after its point. */
  readonly scale?: number;
  /** The digits that MySQL shows of a quotient, which are fewer than it calculates with. */
  readonly shown?: number | undefined;
  /** A number whose form varies by row: a decimal's scale in PostgreSQL, integer or real in SQLite. */
  readonly loose?: boolean;
  /** A numeric of which only the first 15 digits are known. */
  readonly estimated?: boolean;
  /** An interval with no time of day. */
  readonly wholeDays?: boolean;
}

/** A translated expression. Its SQL can stand as an operand without parentheses. */
export interface Typed extends SourceType {
  readonly sql: string;
  /** The text of a literal or a placeholder's value. */
  readonly constant?: string;
  /** The instant that this text spells, where MySQL's date arithmetic gave text. */
  readonly instant?: Typed;
  /** A MySQL quotient whose hidden digits are all zero, as after dividing by 100. */
  readonly terminates?: boolean;
  /** A MySQL quotient that has lost its hidden digits. */
  readonly settled?: boolean;
  /** Whether the value is read straight from a table's column. */
  readonly stored?: boolean;
}

export function typed(kind: TypeKind, sql: string): Typed {
  return { kind, sql };
}

/** Gives other SQL the same type. */
export function typedAs(
  { kind, wide, scale, shown, loose, estimated, wholeDays }: SourceType,
  sql: string,
): Typed {
  return { kind, wide, scale, shown, loose, estimated, wholeDays, sql };
}

export function quote(text: string): string {
  return quoteString(text, duckdbSyntax);
}

export function isNumber({ kind }: SourceType): boolean {
  return kind === 'integer' || kind === 'decimal' || kind === 'float' || kind === 'real';
}

export function isInstant({ kind }: SourceType): boolean {
  return kind === 'date' || kind === 'timestamp';
}

export function asDecimal(sql: string, scale: number): string {
  return `CAST(${sql} AS DECIMAL(38, ${scale}))`;
}

export function decimal(sql: string, scale: number): Typed {
  return { kind: 'decimal', scale, sql: asDecimal(sql, scale) };
}

/** Lets `body` use each value many times, while the SQL of each is written once. */
export function once(values: readonly string[], body: (...names: string[]) => string): string {
  if (values.every((sql) => sql.length <= 40)) return body(...values);
  // Named after its values, so a nested variable can shadow only its equal.
  const variable = `v${createHash('sha1').update(values.join()).digest('hex').slice(0, 6)}`;
  const struct = values.map((sql, at) => `'f${at}': ${sql}`).join(', ');
  const names = values.map((_, at) => `${variable}['f${at}']`);
  return `list_transform([{${struct}}], lambda ${variable}: ${body(...names)})[1]`;
}
