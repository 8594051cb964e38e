import { decimalValue, listValue, type DuckDBPreparedStatement, type DuckDBValue } from '@duckdb/node-api';
import { SluiceError } from '../../base/errors.ts';
import { Decimal } from '../../base/values/decimal.ts';
import { isList, toJson } from '../../base/values/json.ts';
import type { Value } from '../../base/values/result.ts';

const mostDigits = 38;

/** Binds each `$name` that the statement has. */
export function bindValues(
  statement: DuckDBPreparedStatement,
  parameters: Readonly<Record<string, Value>> | undefined,
): DuckDBPreparedStatement {
  if (!parameters) return statement;
  const names = Array.from({ length: statement.parameterCount }, (_, at) => statement.parameterName(at + 1));
  const values = names.map((name): [string, DuckDBValue] => {
    const value = Object.hasOwn(parameters, name) ? parameters[name] : undefined;
    if (value === undefined)
      throw new SluiceError('request', `the parameter $${name} has no value`, { code: 'missing_parameter' });
    return [name, duckDbValue(value)];
  });
  statement.bind(Object.fromEntries(values));
  return statement;
}

function duckDbValue(value: Value): DuckDBValue {
  if (isList(value)) return listValue(value.map(duckDbValue));
  if (value instanceof Decimal) {
    const [whole = '', fraction = ''] = value.text.split('.');
    const fits = whole.length + fraction.length <= mostDigits;
    return fits ? decimalValue(BigInt(whole + fraction), mostDigits, fraction.length) : Number(value.text);
  }
  return typeof value === 'object' && value !== null ? toJson(value) : value;
}
