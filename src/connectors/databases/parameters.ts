import { SluiceError } from '../../base/errors.ts';
import type { Syntax } from '../../sql/syntax.ts';
import { isKeyword, significantTokens, type Token } from '../../sql/tokens.ts';
import { isList, isRecord, type Decimal, type Value } from '../../base/values/result.ts';
import { replaceTokens } from '../statements.ts';
import type { DatabaseQuery } from './vendor.ts';

export type ParameterValue = boolean | number | bigint | string | Decimal;

/** The SQL that stands for a value, and what is sent beside it, if anything. */
export type ParameterBinder<Bound> = (
  value: ParameterValue,
  position: number,
  next: Token | undefined,
) => readonly [placeholder: string, bound?: Bound];

/** Turns each `:name` into the vendor's placeholder. A list after `IN` gets one for each item. */
export function bindParameters<Bound>(
  { sql, parameters }: Pick<DatabaseQuery, 'sql' | 'parameters'>,
  syntax: Syntax,
  binder: ParameterBinder<Bound>,
): { sql: string; values: Bound[] } {
  const values: Bound[] = [];
  if (!parameters) return { sql, values };
  const tokens = significantTokens(sql, syntax);
  const replacements = new Map<Token, string>();

  for (const [at, colon] of tokens.entries()) {
    const [before, word] = [tokens[at - 1], tokens[at + 1]];
    if (colon.text !== ':' || word?.kind !== 'word' || !touches(colon, word)) continue;
    if (before && touches(before, colon) && endsOperand(before)) continue;
    const name = word.text;
    const value = Object.hasOwn(parameters, name) ? parameters[name] : undefined;
    if (value === undefined) throw parameterError(name, 'has no value').with({ code: 'missing_parameter' });

    const bind = (item: Value): string => {
      // Several vendors cannot send a NULL that has no type.
      if (item === null) return 'NULL';
      if (isList(item) || isRecord(item))
        throw parameterError(name, 'must be a single value, or a list after IN');
      if (typeof item === 'number' && !Number.isFinite(item))
        throw parameterError(name, 'is not a finite number');
      const [placeholder, bound] = binder(item, values.length + 1, tokens[at + 2]);
      if (bound !== undefined) values.push(bound);
      return placeholder;
    };
    const inBrackets = before?.text === '(' && isKeyword(tokens[at - 2], 'IN');
    if (isList(value) && (inBrackets || isKeyword(before, 'IN'))) {
      if (value.length === 0) throw parameterError(name, 'is an empty list, which IN cannot take');
      const items = value.map(bind).join(', ');
      replacements.set(word, inBrackets ? items : `(${items})`);
    } else replacements.set(word, bind(value));
    replacements.set(colon, '');
  }
  return { sql: replaceTokens(sql, replacements), values };
}

function touches(first: Token, second: Token): boolean {
  return first.offset + first.text.length === second.offset;
}

/** As in Snowflake's `payload:name`, or PostgreSQL's `items[1:n]`. */
function endsOperand(token: Token): boolean {
  return token.kind !== 'symbol' || token.text === ')' || token.text === ']';
}

function parameterError(name: string, problem: string): SluiceError {
  return new SluiceError('request', `the parameter :${name} ${problem}`);
}

/** The narrowest kind of SQL number that holds the value, as a literal would have. */
export function numberKind(value: number | bigint | Decimal): 'int32' | 'int64' | 'decimal' | 'float' {
  if (typeof value === 'number' && !Number.isSafeInteger(value)) return 'float';
  if (typeof value === 'object') return 'decimal';
  if (BigInt.asIntN(32, BigInt(value)) === BigInt(value)) return 'int32';
  return BigInt.asIntN(64, BigInt(value)) === BigInt(value) ? 'int64' : 'decimal';
}

/** The digits after the point. */
export function scaleOf(value: number | bigint | Decimal): number {
  return String(value).split('.')[1]?.length ?? 0;
}
