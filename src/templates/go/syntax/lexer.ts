import { fail } from '../../origin/failure.ts';

type Kind =
  'text' | 'open' | 'close' | 'string' | 'character' | 'number' | 'field' | 'variable' | 'word' | 'symbol';

export interface GoToken {
  readonly kind: Kind | 'end';
  readonly text: string;
  readonly at: number;
  /** Whether white space comes before it: `$a.b` is one operand, and `$a .b` is two. */
  readonly spaced: boolean;
}

const blanks = ' \t\r\n';
const space = /[ \t\r\n]*/y;
const opening = /\{\{(?:-[ \t\r\n])?/y;
const closing = /\}\}|[ \t\r\n]-\}\}[ \t\r\n]*/y;
const afterName = /[ \t\r\n.,|:()]|\}\}|$/y;

const patterns: readonly (readonly [Kind, RegExp])[] = [
  ['string', /"(?:[^"\\\n]|\\.)*"|`[^`]*`/y],
  ['character', /'(?:[^'\\\n]|\\.)*'/y],
  ['number', /(?=[+\-\d]|\.\d)[+-]?(?:[eEpP][+-]|\w)*(?:\.(?:[eEpP][+-]|\w)*)?/y],
  ['field', /\.[\p{L}\p{Nd}_]*/uy],
  ['variable', /\$[\p{L}\p{Nd}_]*/uy],
  ['word', /[\p{L}_][\p{L}\p{Nd}_]*/uy],
  ['symbol', /:=|[=|(),]/y],
];

function matchAt(pattern: RegExp, text: string, at: number): string | undefined {
  pattern.lastIndex = at;
  return pattern.exec(text)?.[0];
}

/** Splits a template into text and the tokens of its actions. Comments and trimmed space are dropped. */
export function lex(source: string): GoToken[] {
  const tokens: GoToken[] = [];
  for (let at = 0; at < source.length;) {
    const found = source.indexOf('{{', at);
    const open = found < 0 ? source.length : found;
    const marker = matchAt(opening, source, open) ?? '';
    let end = open;
    while (marker.length > 2 && end > at && blanks.includes(source.charAt(end - 1))) end--;
    if (end > at) tokens.push({ kind: 'text', text: source.slice(at, end), at, spaced: false });
    if (found < 0) break;
    const inside = open + marker.length;
    at = source.startsWith('/*', inside)
      ? skipComment(source, inside)
      : lexAction(source, open, inside, tokens);
  }
  return tokens;
}

function skipComment(source: string, start: number): number {
  const end = source.indexOf('*/', start + 2);
  if (end < 0) fail('unclosed comment', start);
  const close = matchAt(closing, source, end + 2) ?? fail('a comment must end right at the closing }}', end);
  return end + 2 + close.length;
}

function lexAction(source: string, open: number, inside: number, tokens: GoToken[]): number {
  tokens.push({ kind: 'open', text: '{{', at: open, spaced: false });
  for (let at = inside; ;) {
    const gap = matchAt(space, source, at)?.length ?? 0;
    at += gap;
    const closeAt = gap > 0 && source[at] === '-' ? at - 1 : at;
    const close = matchAt(closing, source, closeAt);
    if (close !== undefined) {
      tokens.push({ kind: 'close', text: '}}', at, spaced: gap > 0 });
      return closeAt + close.length;
    }
    if (at >= source.length) fail('unclosed action: expected }}', open);
    const token = tokenAt(source, at, gap > 0);
    tokens.push(token);
    at += token.text.length;
  }
}

function tokenAt(source: string, at: number, spaced: boolean): GoToken {
  for (const [kind, pattern] of patterns) {
    const text = matchAt(pattern, source, at);
    if (text === undefined) continue;
    const end = at + text.length;
    const isName = kind === 'field' || kind === 'variable' || kind === 'word';
    if (isName && matchAt(afterName, source, end) === undefined) {
      const hint = source[end] === '-' ? '; read a key that has a hyphen with index' : '';
      fail(`unexpected "${source.charAt(end)}" after ${text}${hint}`, end);
    }
    return { kind, text, at, spaced };
  }
  if ('"`\''.includes(source.charAt(at))) fail('unterminated quoted string', at);
  if (source.startsWith('/*', at)) fail('a comment must start right at the opening {{', at);
  return fail(`unexpected "${source.charAt(at)}" in an action`, at);
}
