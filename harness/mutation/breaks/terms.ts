import { isKeyword, type Token } from '../../../src/index.ts';
import { armsAround, elseMark, type Span } from '../../coverage/project/outline.ts';
import { deletion, excerpt, type Break, type Edit } from './break.ts';
import { closesBracket, endOf, skipGroup, type Sql } from './tokens.ts';

/** The tokens from `from` up to `to`. */
interface Term {
  readonly from: number;
  readonly to: number;
}

/** Their one term can go too. Elsewhere, only one of several can. */
const filters = ['WHERE', 'PREWHERE', 'HAVING', 'QUALIFY'];
const clauseEnds = [
  ...filters,
  ...'SELECT GROUP ORDER LIMIT OFFSET WINDOW UNION EXCEPT INTERSECT SETTINGS FORMAT THEN USING'.split(' '),
  ...'JOIN INNER LEFT RIGHT FULL CROSS NATURAL ASOF SEMI ANTI ARRAY GLOBAL'.split(' '),
];

/** Drops each term of each condition. `isCondition` says that the whole text is one. */
export function termBreaks(sql: Sql, isCondition: boolean): Break[] {
  const { tokens } = sql;
  const starts = tokens.flatMap((token, index) =>
    isKeyword(token, ...filters, 'ON', 'WHEN') && !isKeyword(tokens[index - 1], 'DISTINCT')
      ? [index + 1]
      : [],
  );
  return [...(isCondition ? [0] : []), ...starts].flatMap((start) => conditionBreaks(sql, start));
}

function conditionBreaks(sql: Sql, start: number): Break[] {
  const terms = termsFrom(sql.tokens, start);
  // In `x = {{ if a }} 1 {{ else }} 2 {{ end }}`, neither side of the `else` is a term.
  if (
    terms.some((term) => sql.tokens[term.to]?.text === elseMark && term.from < term.to && !spanOf(sql, term))
  )
    return [];
  return terms.flatMap((term) => [
    ...dropTerm(sql, term, start, terms.length),
    ...betweenBreaks(sql, term),
    ...innerBreaks(sql, term),
  ]);
}

function termsFrom(tokens: readonly Token[], start: number): Term[] {
  const terms: Term[] = [];
  let [from, at, inBetween] = [start, start, false];
  for (; at < tokens.length && !endsCondition(tokens, at); at = skipGroup(tokens, at)) {
    const token = tokens[at];
    if (isKeyword(token, 'BETWEEN')) inBetween = true;
    else if (inBetween && isKeyword(token, 'AND')) inBetween = false;
    else if (isKeyword(token, 'AND', 'OR') || token?.text === elseMark) {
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
    (before?.kind === 'symbol' && !closesBracket(before) && before.text !== elseMark);
  return (
    before !== undefined &&
    !operandIsDue &&
    isKeyword(token, ...clauseEnds) &&
    !isKeyword(tokens[at + 1], 'IN')
  );
}

function innerBreaks(sql: Sql, { from, to }: Term): Break[] {
  const { tokens } = sql;
  const open = isKeyword(tokens[from], 'NOT') ? from + 1 : from;
  const isGroup = tokens[open]?.text === '(' && skipGroup(tokens, open) === to;
  return isGroup && !isKeyword(tokens[open + 1], 'SELECT', 'WITH', 'FROM')
    ? conditionBreaks(sql, open + 1)
    : [];
}

/** Each end of a BETWEEN in turn leaves out its bound. */
function betweenBreaks(sql: Sql, term: Term): Break[] {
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
  ].map((part) => spanOf(sql, part));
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
    needs: 'a row on the boundary, where both sides are equal',
  }));
}

/** Undefined if it is empty, or if cutting it out would unbalance the template. */
function spanOf({ tokens, outline }: Sql, { from, to }: Term): Span | undefined {
  const [first, last] = [tokens[from], tokens[to - 1]];
  if (from >= to || !first || !last) return undefined;
  const armAt = (offset: number) => armsAround(outline, offset).at(-1);
  return armAt(first.offset) === armAt(endOf(last) - 1)
    ? { start: first.offset, end: endOf(last) }
    : undefined;
}

function dropTerm(sql: Sql, term: Term, start: number, count: number): Break[] {
  const { text, tokens } = sql;
  const span = spanOf(sql, term);
  if (!span || /^(true|false|1|0|1\s*=\s*[01])$/i.test(text.slice(span.start, span.end))) return [];
  const [before, after] = [tokens[term.from - 1], tokens[term.to]];
  // AND binds closer, so a term beside one belongs to it.
  const joiner = ['AND', 'OR'].find((word) => isKeyword(before, word) || isKeyword(after, word));
  if (!joiner && !isKeyword(tokens[start - 1], ...filters)) return [];

  const isWholeClause = count === 1 && !isKeyword(tokens[start - 3], 'FILTER');
  const withBefore = spanOf(sql, { ...term, from: term.from - 1 });
  const withAfter = spanOf(sql, { ...term, to: term.to + 1 });
  let edit: Edit = { ...span, text: joiner === 'OR' ? 'FALSE' : 'TRUE' };
  if (withBefore && (joiner ? isKeyword(before, joiner) : isWholeClause)) edit = deletion(text, withBefore);
  else if (withAfter && joiner && isKeyword(after, joiner)) {
    const gap = text.slice(withAfter.end).search(/\S|$/);
    edit = { start: span.start, end: withAfter.end + gap, text: '' };
  }
  return [
    {
      kind: 'drop_term',
      summary: `${excerpt(text, span)} is dropped`,
      edits: [edit],
      needs: `a row that only this term ${joiner === 'OR' ? 'lets in' : 'keeps out'}`,
    },
  ];
}
