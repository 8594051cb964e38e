import {
  closingBracket,
  duckdbSyntax,
  isKeyword,
  nameOf,
  quoteName,
  quoteString,
  significantTokens,
  skipBrackets,
  splitAtCommas,
} from '../../../../src/index.ts';
import type { Syntax, Token } from '../../../../src/index.ts';

const parametric = /^(quantile|median|topK|uniqUpTo|groupArray|histogram|windowFunnel|sequence)/i;
const clauses = 'WHERE PREWHERE GROUP HAVING ORDER LIMIT UNION SETTINGS LEFT INNER JOIN ARRAY'.split(' ');

/**
 * Respells ClickHouse or warehouse SQL until DuckDB's parser takes it. The result is never run: it only
 * has to use the same columns in the same ways.
 */
export function toParsableSql(sql: string, syntax: Syntax): string {
  return rewriteTokens(significantTokens(sql, syntax));
}

/** ClickHouse's `WITH 30 AS gap` names an expression, which is written out where it is used. */
function withoutNamedExpressions(tokens: readonly Token[]): readonly Token[] {
  if (!isKeyword(tokens[0], 'WITH')) return tokens;
  let end = 1;
  while (end < tokens.length && !isKeyword(tokens[end], 'SELECT')) end = skipBrackets(tokens, end);
  const items = splitAtCommas(tokens.slice(1, end));
  const named = items.find((item) => isKeyword(item.at(-2), 'AS'));
  if (!named) return tokens;
  const symbol = (text: string): Token => ({ kind: 'symbol', text, offset: 0 });
  const others = items.filter((item) => item !== named);
  const rest = [
    ...others.flatMap((item, at) => [...(at === 0 ? tokens.slice(0, 1) : [symbol(',')]), ...item]),
    ...tokens.slice(end),
  ];
  return withoutNamedExpressions(
    rest.flatMap((token, at) =>
      token.text === named.at(-1)?.text && !isKeyword(rest[at - 1], 'AS')
        ? [symbol('('), ...named.slice(0, -2), symbol(')')]
        : token,
    ),
  );
}

function rewriteTokens(given: readonly Token[]): string {
  const tokens = withoutNamedExpressions(given);
  const words: string[] = [];
  for (let at = 0; at < tokens.length; at++) {
    const [token, next] = [tokens[at], tokens[at + 1]];
    if (!token) break;
    const is = (...keywords: string[]) => isKeyword(token, ...keywords);
    const follows = (text: string) => tokens.slice(0, at).some((each) => each.text.toUpperCase() === text);
    const close = next?.text === '(' ? closingBracket(tokens, at + 1) : at;
    const inside = () => rewriteTokens(tokens.slice(at + 2, close));

    if (token.text === '(') {
      const end = closingBracket(tokens, at);
      words.push(`(${rewriteTokens(tokens.slice(at + 1, end))})`);
      at = end;
    } else if (token.kind === 'quoted_name') words.push(quoteName(nameOf(token) ?? '', duckdbSyntax));
    else if (token.kind === 'string') words.push(quoteString(textOf(token), duckdbSyntax));
    else if (is('SETTINGS') && tokens[at + 2]?.text === '=') break;
    else if (is('LIMIT') && isKeyword(tokens[at + 2], 'BY')) at = endOfClause(tokens, at + 3) - 1;
    else if (is('FINAL') && !isKeyword(tokens[at - 1], 'FROM', 'JOIN', 'WITH') && !isKeyword(next, 'AS'))
      continue;
    else if (is('GLOBAL') || (is('ANY', 'ALL') && isKeyword(next, 'LEFT', 'INNER', 'JOIN'))) continue;
    else if (is('LEFT') && isKeyword(next, 'ARRAY')) continue;
    else if (is('ARRAY') && isKeyword(next, 'JOIN')) {
      const end = endOfClause(tokens, at + 2);
      words.push(...splitAtCommas(tokens.slice(at + 2, end)).map(unnested));
      at = end - 1;
    } else if (is('PREWHERE')) words.push('WHERE');
    else if (is('DIV', 'MOD') && close === at) words.push('%');
    else if (is('WHERE') && follows('PREWHERE')) words.push('AND');
    else if (is('EXCEPT') && tokens[at - 1]?.text === '*') words.push('EXCLUDE');
    else if (token.text === '?' || (token.text === ':' && follows('?'))) words.push('^');
    else if (close > at && /^(Nullable|LowCardinality|Array)$/.test(token.text)) {
      words.push(token.text === 'Array' ? `${inside()}[]` : inside());
      at = close;
    } else if (
      close > at &&
      is('CAST') &&
      tokens[close - 2]?.text === ',' &&
      tokens[close - 1]?.kind === 'string'
    ) {
      const type = toParsableSql(textOf(tokens[close - 1]), duckdbSyntax);
      words.push(`CAST(${rewriteTokens(tokens.slice(at + 2, close - 2))} AS ${type})`);
      at = close;
    } else if (close > at && is('ANY', 'EXTRACT') && !/\b(SELECT|FROM)\b/i.test(inside()))
      words.push(`"${token.text}"`);
    else {
      words.push(is('SAFE_CAST') ? 'CAST' : token.text);
      if (parametric.test(token.text) && close > at && tokens[close + 1]?.text === '(') at = close;
    }
  }
  return words.join(' ');
}

function textOf(token: Token | undefined): string {
  return token?.text.slice(1, -1).replace(/\\(['\\])|'(')/g, '$1$2') ?? '';
}

function endOfClause(tokens: readonly Token[], start: number): number {
  let at = start;
  while (at < tokens.length && !isKeyword(tokens[at], ...clauses)) at = skipBrackets(tokens, at);
  return at;
}

/** One item of an ARRAY JOIN. Without an alias, the element takes the list's name. */
function unnested(item: readonly Token[]): string {
  const list = isKeyword(item.at(-2), 'AS') ? item.slice(0, -2) : item;
  return `, unnest(${rewriteTokens(list)}) AS elements(${rewriteTokens(item.slice(-1))})`;
}
