import type { OlapConnection } from '../connectors/connection.ts';
import { SluiceError } from '../base/errors.ts';
import { duckdbSyntax } from '../sql/syntax.ts';
import { isKeyword, significantTokens, type Token } from '../sql/tokens.ts';

/** It calls `onCast` if the condition's value is of another type than boolean, such as 1 or 'true'. */
export type ConditionEvaluator = (condition: string, onCast?: () => void) => Promise<boolean>;

const maxRemembered = 10_000;
const operatorWords = ['TRUE', 'FALSE', 'NULL', 'AND', 'OR', 'NOT', 'IN', 'IS', 'LIKE', 'ILIKE'];

/**
 * Conditions are DuckDB SQL whatever the view's engine. One made only of literals and operators is
 * remembered by its rendered text, which holds all that the claims gave it.
 */
export function conditionEvaluator(duckdb: () => Promise<OlapConnection>): ConditionEvaluator {
  const remembered = new Map<string, boolean>();
  return async (condition, onCast) => {
    const plain = condition.trim().toLowerCase();
    if (plain === 'true' || plain === 'false') return plain === 'true';
    const known = remembered.get(condition);
    if (known !== undefined) return known;

    const tokens = significantTokens(condition, duckdbSyntax);
    if (tokens.length === 0) throw new SluiceError('query', 'it is empty');
    const statement = `SELECT CAST(v AS BOOLEAN), typeof(v) FROM (SELECT (${condition}\n) AS v)`;
    const [value, type] = (await (await duckdb()).query(statement)).rows[0] ?? [];
    // NULL is an error, because taking it for false would switch off an `exclude` rule.
    if (typeof value !== 'boolean') throw new SluiceError('query', 'it is NULL, not true or false');

    if (type !== 'BOOLEAN') onCast?.();
    else if (tokens.every(isConstant)) {
      if (remembered.size >= maxRemembered) remembered.clear();
      remembered.set(condition, value);
    }
    return value;
  };
}

/** A name or a function, such as `now()`, may give another value the next time. */
function isConstant(token: Token): boolean {
  return token.kind === 'word' ? isKeyword(token, ...operatorWords) : token.kind !== 'quoted_name';
}
