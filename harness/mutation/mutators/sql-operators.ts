import { isKeyword, type Token } from '../../../src/index.ts';
import { excerpt, endOf, skipGroup, type SqlMutation, type TemplatedSql } from './edits.ts';
import type { Splice } from '../../golden/yaml/spans.ts';

/** Each aggregate's replacement has the same result type, and agrees with it on a group of one row. */
const aggregates: ReadonlyMap<string, string> = new Map(
  Object.entries({
    sum: 'max',
    avg: 'max',
    mean: 'max',
    median: 'max',
    min: 'max',
    max: 'min',
    arg_min: 'arg_max',
    arg_max: 'arg_min',
    min_by: 'max_by',
    max_by: 'min_by',
    bool_and: 'bool_or',
    bool_or: 'bool_and',
    count_if: 'count',
    countif: 'count',
    sumif: 'maxIf',
    avgif: 'maxIf',
    minif: 'maxIf',
    maxif: 'minIf',
    argmin: 'argMax',
    argmax: 'argMin',
  }),
);

const distinctCounts = /^(approx_count_distinct|countDistinct|uniq|uniqExact|uniqCombined|uniqHLL12)$/i;

const boundaries: Readonly<Record<string, string>> = { '<': '<=', '<=': '<', '>': '>=', '>=': '>' };

const needsSeveral = 'several rows in one group, with different values';
const needsRepeat = 'a row that repeats the value of another';

/** Changes one aggregate, DISTINCT, comparison or join at a time. */
export function operatorMutations({ text, tokens }: TemplatedSql): SqlMutation[] {
  return tokens.flatMap((token, index) =>
    [aggregate, distinct, boundary, join].flatMap((find) => find(token, index, tokens, text) ?? []),
  );
}

type TokenMutator = (
  token: Token,
  index: number,
  tokens: readonly Token[],
  text: string,
) => SqlMutation | undefined;

function replacing(first: Token, text: string, last = first): [Splice] {
  const cased = first.kind !== 'word' ? text : inCaseOf(first.text, text);
  return [{ start: first.offset, end: endOf(last), text: cased }];
}

/** Follows the author's upper or lower case, except in names such as `maxIf`, whose case matters to ClickHouse. */
function inCaseOf(written: string, text: string): string {
  if (/[a-z][A-Z]/.test(text)) return text;
  return written === written.toUpperCase() ? text.toUpperCase() : text.toLowerCase();
}

const aggregate: TokenMutator = (token, index, tokens, text) => {
  if (token.kind !== 'word' || tokens[index + 1]?.text !== '(') return undefined;
  const name = token.text.toLowerCase();
  const close = tokens[skipGroup(tokens, index + 1) - 1] ?? token;
  const call = excerpt(text, { start: token.offset, end: endOf(close) });
  if (distinctCounts.test(name)) {
    const summary = `${call} counts repeats too`;
    return { kind: 'drop_distinct', summary, edits: replacing(token, 'count'), missingRows: needsRepeat };
  }
  const base = { kind: 'swap_aggregate', missingRows: needsSeveral } as const;
  if (name === 'count' && !isKeyword(tokens[index + 2], 'DISTINCT')) {
    return { ...base, summary: `${call} stops at 1`, edits: replacing(token, 'max(1)', close) };
  }
  const other = aggregates.get(name);
  if (other === undefined) return undefined;
  const edits = replacing(token, other);
  return { ...base, summary: `${call} becomes \`${edits[0].text}\``, edits };
};

const distinct: TokenMutator = (token, index, tokens) => {
  const [before, after] = [tokens[index - 1], tokens[index + 1]];
  const base = { kind: 'drop_distinct', missingRows: needsRepeat } as const;
  if (isKeyword(token, 'UNION') && !isKeyword(after, 'ALL')) {
    const edits = replacing(token, 'union all', isKeyword(after, 'DISTINCT') ? after : token);
    return { ...base, summary: 'UNION keeps duplicates', edits };
  }
  if (!isKeyword(token, 'DISTINCT') || !(isKeyword(before, 'SELECT') || before?.text === '('))
    return undefined;
  // `x IN (SELECT DISTINCT …)` means the same without it.
  if (isKeyword(tokens[index - 3], 'IN') && !isKeyword(after, 'ON')) return undefined;
  const last = isKeyword(after, 'ON') ? skipGroup(tokens, index + 2) - 1 : index;
  const end = endOf(tokens[last] ?? token);
  const gap = tokens[last + 1]?.offset === end + 1 ? 1 : 0;
  const edit = { start: token.offset, end: end + gap, text: '' };
  return { ...base, summary: 'DISTINCT is dropped', edits: [edit] };
};

const boundary: TokenMutator = (token, index, tokens) => {
  const other = token.kind === 'symbol' ? boundaries[token.text] : undefined;
  // `<<`, `@>` and `<->` are other operators.
  const isJoinedTo = (next: Token | undefined) =>
    next && /^([<>@]|->)/.test(next.text) && (next.offset === endOf(token) || endOf(next) === token.offset);
  if (!other || isJoinedTo(tokens[index - 1]) || isJoinedTo(tokens[index + 1])) return undefined;
  return {
    kind: 'move_boundary',
    summary: `\`${token.text}\` becomes \`${other}\``,
    edits: replacing(token, other),
    missingRows: 'a row on the boundary, where both sides are equal',
  };
};

const join: TokenMutator = (token, index, tokens) => {
  if (!isKeyword(token, 'JOIN')) return undefined;
  const at = index - (isKeyword(tokens[index - 1], 'OUTER', 'ANY', 'ALL', 'ASOF') ? 2 : 1);
  const side = tokens[at];
  if (isKeyword(side, 'CROSS', 'ARRAY', 'SEMI', 'ANTI', 'POSITIONAL', 'PASTE')) return undefined;
  const named = isKeyword(side, 'INNER', 'LEFT', 'RIGHT', 'FULL') ? side : undefined;
  const from = named?.text.toUpperCase() ?? 'INNER';
  const to = from === 'LEFT' || from === 'RIGHT' ? 'INNER' : 'LEFT';
  const last = isKeyword(tokens[index - 1], 'OUTER') ? tokens[index - 1] : named;
  return {
    kind: 'change_join',
    summary: `${from} JOIN becomes ${to} JOIN`,
    edits: named ? replacing(named, to, last) : replacing(token, `${to} JOIN`),
    missingRows: 'a row that has no match on the other side',
  };
};
