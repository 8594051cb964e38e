// A model's partition and state come from its own data, and under Rill may hold SQL. So nothing is refused.
import type { Place } from '../../base/errors.ts';
import type { Syntax } from '../syntax.ts';
import { tokenize } from '../tokens.ts';
import { gatherHoles, isHole } from './draft.ts';
import { paste, type Piece } from './piece.ts';
import { escapeHole } from './quoted.ts';

/** What stands between two strings of a list or a condition: `, ` or ` OR name = `. */
const joinsStrings =
  /^(?=[\s,)|:])(?!.*(?:;|--|\/\*)).*[,(=|]\s*$|^\s.*\b(?:LIKE|THEN|ELSE|WHEN|SELECT)\s+$/is;

/**
 * Joins a template's output, in which the `caller` pieces are data. Inside quotes such a value is escaped,
 * unless it is written as SQL already. Anywhere else it is pasted.
 */
export function spliceData(
  pieces: readonly Piece[],
  syntax: Syntax,
  onEscape: (place: Place | undefined) => void,
): string {
  return gatherHoles(pieces).reduce<string>((sql, part) => {
    if (!isHole(part)) return sql + part;
    const text = paste(part);
    if (!/['"`\\]/.test(text)) return sql + text;
    const tokens = tokenize(`${sql}z`, syntax);
    const open = tokens.at(-1);
    const opening = open?.unclosed && open.kind !== 'comment' ? /^\w?(['"`])/.exec(open.text) : null;
    if (!opening) return sql + text;

    const [start, quote = ''] = opening;
    const escaped = escapeHole(part, quote, tokens.length - 1, tokens, syntax);
    if (escaped === text || isWrittenAsSql(text, start, quote, syntax)) return sql + text;
    onEscape(part[0]?.locate?.());
    return sql + escaped;
  }, '');
}

/** Whether the query that gave the value has escaped it (`O''Neil`), or joined several strings (`a', 'b`). */
function isWrittenAsSql(text: string, start: string, quote: string, syntax: Syntax): boolean {
  const tokens = tokenize(start + text + quote, syntax);
  const isQuoted = tokens.map((token) => /^(string|quoted_name)$/.test(token.kind));
  if (tokens.at(-1)?.unclosed || !isQuoted.at(-1)) return false;
  // A backslash that escapes nothing is a character of the data, as in a path.
  if (tokens.length === 1) return !text.replace(/\\[\\'"`]/g, '').includes('\\');
  const outside = tokens.map((token, at) => (isQuoted[at] ? '\0' : token.text)).join('');
  return outside
    .split('\0')
    .slice(1, -1)
    .every((between) => joinsStrings.test(between));
}
