// Metrics SQL is read by MySQL's rules, which differ from the common tokenizer's in comments and names.
import { metricsSqlSyntax } from '../../sql/syntax.ts';
import { isKeyword, isSignificant, tokenize, type Token } from '../../sql/tokens.ts';
import type { ReportDifference } from './scope.ts';

/** The opening of a comment whose inside is run as SQL. A version number has five digits. */
const executable = /^\/\*(?:!(?:\d{5})?|T!)/;

/** A word that may follow a number, in an interval or in a later clause. */
const afterNumber =
  /^(?:AND|OR|IS|IN|NOT|LIKE|BETWEEN|GROUP|HAVING|ORDER|LIMIT|OFFSET|ASC|DESC|(?:(?:MILLI)?SECOND|MINUTE|HOUR|DAY|WEEK|MONTH|QUARTER|YEAR)S?)$/i;

export function metricsTokens(sql: string, differs: ReportDifference): Token[] {
  const tokens: Token[] = [];
  for (const token of tokenize(sql, metricsSqlSyntax).flatMap(unwrapped)) {
    const last = tokens.at(-1);
    const touches = last !== undefined && last.offset + last.text.length === token.offset;
    if (token.kind === 'comment' && isRefusedComment(token, last)) differs('sql-comment', token.offset);
    if (!isSignificant(token) && !token.unclosed) continue;

    const startsWithDigits = touches && token.kind === 'word' && /^\d+$/.test(last.text);
    if (startsWithDigits && afterNumber.test(token.text)) differs('sql-spacing', token.offset);
    const isName = startsWithDigits && !afterNumber.test(token.text);
    if (isName || (touches && last.text === '&' && token.text === '&'))
      tokens.splice(-1, 1, { kind: token.kind, text: last.text + token.text, offset: last.offset });
    else tokens.push(token);
  }
  return tokens;
}

function unwrapped(token: Token): Token[] {
  const opening = token.kind === 'comment' && !token.unclosed ? executable.exec(token.text)?.[0] : undefined;
  if (opening === undefined) return [token];
  return tokenize(token.text.slice(opening.length, -2), metricsSqlSyntax).map((inner) => ({
    ...inner,
    offset: token.offset + opening.length + inner.offset,
  }));
}

/**
 * Rill refuses the optimizer hints that its grammar knows. It ignores the whole comment if the hint is unknown,
 * or has the wrong kind of argument.
 */
const knownHint =
  /^\/\*\+\s*((MAX_EXECUTION_TIME|MEMORY_QUOTA|NTH_PLAN)\s*\(\s*[\d@]|(SET_VAR|RESOURCE_GROUP|QB_NAME|QUERY_TYPE|TIME_RANGE|LEADING|MERGE|NO_DECORRELATE|NO_INDEX_MERGE|(USE|IGNORE|READ|TIDB)_\w+|\w+_(JOIN(_\w+)?|AGG|COP|INDEX))\s*\((?!\s*\d))/i;

function isRefusedComment({ text }: Token, before: Token | undefined): boolean {
  return /^--\S/.test(text) || (isKeyword(before, 'SELECT') && knownHint.test(text));
}
