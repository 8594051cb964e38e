import { bracketGroups, splitAtCommas } from '../sql/brackets.ts';
import type { Syntax } from '../sql/syntax.ts';
import { isKeyword, nameOf, significantTokens, type Token } from '../sql/tokens.ts';
import type { Column, RowOrder, SortKey } from '../base/values/result.ts';

/** A token outside all brackets, or a bracketed group. */
type Part = readonly Token[];

const afterOrder = ['LIMIT', 'OFFSET', 'FETCH', 'SETTINGS', 'INTERPOLATE', 'FOR'];
const setOperators = ['UNION', 'INTERSECT', 'EXCEPT'];
const afterSelect = ['FROM', 'WHERE', 'GROUP', 'ORDER', 'UNION', 'INTERSECT'];

export function rowOrderOf(sql: string, columns: readonly Column[], syntax: Syntax): RowOrder {
  const tokens = significantTokens(sql, syntax).filter((token) => token.text !== ';');
  return orderOfParts(bracketGroups(tokens), columns);
}

function orderOfParts(parts: readonly Part[], columns: readonly Column[]): RowOrder {
  const start = parts.findLastIndex((part, at) => is(part, 'ORDER') && is(parts[at + 1], 'BY'));
  if (start < 0) {
    const whole = parts.length === 1 && parts[0]?.[0]?.text === '(' ? parts[0] : undefined;
    return whole ? orderOfParts(bracketGroups(whole.slice(1, -1)), columns) : { kind: 'none' };
  }
  const rest = parts.slice(start + 2);
  if (rest.some((part) => is(part, ...setOperators))) return { kind: 'none' };

  const selected = selectList(parts);
  const keys: SortKey[] = [];
  for (const item of splitAtCommas(upTo(rest, afterOrder).flat()).map(bracketGroups)) {
    const expression = upTo(item, ['ASC', 'DESC', 'ASCENDING', 'DESCENDING', 'NULLS', 'COLLATE', 'WITH']);
    const desc = item.some((part) => is(part, 'DESC', 'DESCENDING'));
    const sorted = columnsSortedBy(expression.flat(), selected, columns);
    if (sorted.length === 0) return { kind: 'total' };
    keys.push(...sorted.map(({ name }) => ({ name, desc })));
  }
  return { kind: 'keys', keys };
}

function columnsSortedBy(
  key: Part,
  selected: readonly Part[],
  columns: readonly Column[],
): readonly Column[] {
  const [first] = key;
  const at = (index: number): Column[] => (index < 0 ? [] : columns.slice(index, index + 1));
  const named = (token: Token | undefined): Column[] => {
    const exact = columns.findIndex(({ name }) => name === nameOf(token));
    const inAnyCase = columns.findIndex(({ name }) => name.toLowerCase() === nameOf(token)?.toLowerCase());
    return at(exact >= 0 ? exact : inAnyCase);
  };

  if (key.length === 1 && isKeyword(first, 'ALL')) return columns;
  if (key.length === 1 && first?.kind === 'number') return at(Number(first.text) - 1);
  if (key.length === 1 && named(first).length > 0) return named(first);
  if (selected.some((item) => item.at(-1)?.text === '*') || selected.length !== columns.length) {
    return key.length === 3 && key[1]?.text === '.' ? named(key[2]) : [];
  }
  return at(selected.findIndex((item) => spelling(withoutAlias(item)) === spelling(key)));
}

function selectList(parts: readonly Part[]): Part[] {
  const list = parts.slice(parts.findIndex((part) => is(part, 'SELECT')) + 1);
  return splitAtCommas(upTo(is(list[0], 'DISTINCT') ? list.slice(1) : list, afterSelect).flat());
}

function withoutAlias(item: Part): Part {
  return isKeyword(item.at(-2), 'AS') ? item.slice(0, -2) : item;
}

function spelling(tokens: Part): string {
  return tokens.map((token) => nameOf(token)?.toLowerCase() ?? token.text).join(' ');
}

function is(part: Part | undefined, ...keywords: readonly string[]): boolean {
  return isKeyword(part?.[0], ...keywords);
}

/** The parts before the first of `keywords`. The first part never counts, as a column may be named `offset`. */
function upTo(parts: readonly Part[], keywords: readonly string[]): readonly Part[] {
  const end = parts.findIndex((part, at) => at > 0 && is(part, ...keywords) && !isSeparator(parts[at - 1]));
  return end < 0 ? parts : parts.slice(0, end);
}

function isSeparator(part: Part | undefined): boolean {
  return part?.[0]?.text === ',' || part?.[0]?.text === '.';
}
