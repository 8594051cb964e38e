import { closesBracket, isKeyword, type Token } from '../../../src/index.ts';
import { branchesAround, elsePlaceholder, type TextRange } from '../../coverage/project/template-outline.ts';
import { deletion, excerpt, endOf, skipGroup, type SqlMutation, type TemplatedSql } from './edits.ts';
import type { Splice } from '../../golden/yaml/spans.ts';

/** One operand of AND or OR, as indexes into the tokens. `to` is exclusive. */
interface Term {
  readonly from: number;
  readonly to: number;
}

/** These clauses can lose their only term. An ON or a WHEN must keep at least one. */
const filters = ['WHERE', 'PREWHERE', 'HAVING', 'QUALIFY'];
const clauseEnds = [
  ...filters,
  ...'SELECT GROUP ORDER LIMIT OFFSET WINDOW UNION EXCEPT INTERSECT SETTINGS FORMAT THEN USING'.split(' '),
  ...'JOIN INNER LEFT RIGHT FULL CROSS NATURAL ASOF SEMI ANTI ARRAY GLOBAL'.split(' '),
];

/** Drops each term of each condition in turn. `isCondition` says that the whole text is a condition. */
export function termMutations(sql: TemplatedSql, isCondition: boolean): SqlMutation[] {
  const { tokens } = sql;
  const starts = tokens.flatMap((token, index) =>
    isKeyword(token, ...filters, 'ON', 'WHEN') && !isKeyword(tokens[index - 1], 'DISTINCT')
      ? [index + 1]
      : [],
  );
  return [...(isCondition ? [0] : []), ...starts].flatMap((start) => conditionMutations(sql, start));
}

function conditionMutations(sql: TemplatedSql, start: number): SqlMutation[] {
  const terms = termsFrom(sql.tokens, start);
  // In `x = {{ if a }} 1 {{ else }} 2 {{ end }}`, neither side of the `else` is a term.
  const isCutByElse = (term: Term) =>
    sql.tokens[term.to]?.text === elsePlaceholder && term.from < term.to && !rangeOf(sql, term);
  if (terms.some(isCutByElse)) return [];
  return terms.flatMap((term) => [
    ...dropTerm(sql, term, start, terms.length),
    ...betweenMutations(sql, term),
    ...innerMutations(sql, term),
  ]);
}

function termsFrom(tokens: readonly Token[], start: number): Term[] {
  const terms: Term[] = [];
  let [from, at, inBetween] = [start, start, false];
  for (; at < tokens.length && !endsCondition(tokens, at); at = skipGroup(tokens, at)) {
    const token = tokens[at];
    if (isKeyword(token, 'BETWEEN')) inBetween = true;
    else if (inBetween && isKeyword(token, 'AND')) inBetween = false;
    else if (isKeyword(token, 'AND', 'OR') || token?.text === elsePlaceholder) {
      terms.push({ from, to: at });
      from = at + 1;
    }
  }
  return [...terms, { from, to: Math.min(at, tokens.length) }];
}

function endsCondition(tokens: readonly Token[], at: number): boolean {
  const [before, token] = [tokens[at - 1], tokens[at]];
  if (closesBracket(token) || token?.text === ';' || token?.text === ',') return true;
  // Where an operand is due, `left`, `format` and `offset` are names.
  const operandIsDue =
    isKeyword(before, ...filters, 'ON', 'WHEN', 'AND', 'OR', 'NOT', 'LIKE', 'BETWEEN') ||
    (before?.kind === 'symbol' && !closesBracket(before) && before.text !== elsePlaceholder);
  return (
    before !== undefined &&
    !operandIsDue &&
    isKeyword(token, ...clauseEnds) &&
    !isKeyword(tokens[at + 1], 'IN')
  );
}

function innerMutations(sql: TemplatedSql, { from, to }: Term): SqlMutation[] {
  const { tokens } = sql;
  const open = isKeyword(tokens[from], 'NOT') ? from + 1 : from;
  const isGroup = tokens[open]?.text === '(' && skipGroup(tokens, open) === to;
  return isGroup && !isKeyword(tokens[open + 1], 'SELECT', 'WITH', 'FROM')
    ? conditionMutations(sql, open + 1)
    : [];
}

/** Makes each bound of a BETWEEN exclusive in turn. */
function betweenMutations(sql: TemplatedSql, term: Term): SqlMutation[] {
  const { text, tokens } = sql;
  const own: number[] = [];
  for (let at = term.from; at < term.to; at = skipGroup(tokens, at)) own.push(at);
  const [between, and, not] = ['BETWEEN', 'AND', 'NOT'].map((word) =>
    own.find((at) => isKeyword(tokens[at], word)),
  );
  if (between === undefined || and === undefined || not !== undefined) return [];
  const [whole, operand, lower, upper] = [
    term,
    { from: term.from, to: between },
    { from: between + 1, to: and },
    { from: and + 1, to: term.to },
  ].map((part) => rangeOf(sql, part));
  if (!whole || !operand || !lower || !upper) return [];
  const [value, low, high] = [operand, lower, upper].map(({ start, end }) => text.slice(start, end));
  const joiner = tokens[and]?.text;
  return [
    { bound: lower, sql: `${value} > ${low} ${joiner} ${value} <= ${high}` },
    { bound: upper, sql: `${value} >= ${low} ${joiner} ${value} < ${high}` },
  ].map(({ bound, sql: strict }) => ({
    kind: 'move_boundary',
    summary: `BETWEEN leaves out its ${bound === lower ? 'start' : 'end'}, ${excerpt(text, bound)}`,
    edits: [{ ...whole, text: strict }],
    missingRows: 'a row on the boundary, where both sides are equal',
  }));
}

/** The term's text. It is undefined if the term is empty, or if cutting it out would unbalance the template. */
function rangeOf({ tokens, outline }: TemplatedSql, { from, to }: Term): TextRange | undefined {
  const [first, last] = [tokens[from], tokens[to - 1]];
  if (from >= to || !first || !last) return undefined;
  const branchAt = (offset: number) => branchesAround(outline, offset).at(-1);
  return branchAt(first.offset) === branchAt(endOf(last) - 1)
    ? { start: first.offset, end: endOf(last) }
    : undefined;
}

function dropTerm(sql: TemplatedSql, term: Term, start: number, count: number): SqlMutation[] {
  const { text, tokens } = sql;
  const range = rangeOf(sql, term);
  if (!range || /^(true|false|1|0|1\s*=\s*[01])$/i.test(text.slice(range.start, range.end))) return [];
  const [before, after] = [tokens[term.from - 1], tokens[term.to]];
  // AND binds tighter than OR, so a term between the two belongs to the AND.
  const joiner = ['AND', 'OR'].find((word) => isKeyword(before, word) || isKeyword(after, word));
  if (!joiner && !isKeyword(tokens[start - 1], ...filters)) return [];

  const isWholeClause = count === 1 && !isKeyword(tokens[start - 3], 'FILTER');
  const withBefore = rangeOf(sql, { ...term, from: term.from - 1 });
  const withAfter = rangeOf(sql, { ...term, to: term.to + 1 });
  let edit: Splice = { ...range, text: joiner === 'OR' ? 'FALSE' : 'TRUE' };
  if (withBefore && (joiner ? isKeyword(before, joiner) : isWholeClause)) edit = deletion(text, withBefore);
  else if (withAfter && joiner && isKeyword(after, joiner)) {
    const gap = text.slice(withAfter.end).search(/\S|$/);
    edit = { start: range.start, end: withAfter.end + gap, text: '' };
  }
  return [
    {
      kind: 'drop_term',
      summary: `${excerpt(text, range)} is dropped`,
      edits: [edit],
      missingRows: `a row that only this term ${joiner === 'OR' ? 'lets in' : 'keeps out'}`,
    },
  ];
}
