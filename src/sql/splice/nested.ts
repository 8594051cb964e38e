// Guards a string that is itself run as SQL, as in `postgres_query('db', '…')`, in a dialect not known here.
import { duckdbSyntax } from '../syntax.ts';
import { isSignificant, tokenize } from '../tokens.ts';
import { isHole, UnsafeValueError, type DraftToken } from './draft.ts';
import { paste } from './piece.ts';

const runsSql = /^(?:query|(?:postgres|mysql|sqlite|external)_(?:query|execute)|dblink(?:_exec)?)$/i;

/** The strings among the arguments of a function that runs them. */
export function nestedStatements(tokens: readonly DraftToken[]): Set<DraftToken> {
  const found = new Set<DraftToken>();
  const calls: boolean[] = [];
  let previous = '';
  for (const token of tokens.filter(isSignificant)) {
    if (token.text === '(') calls.push(calls.at(-1) === true || runsSql.test(previous));
    else if (token.text === ')') calls.pop();
    else if (token.kind === 'string' && calls.at(-1)) found.add(token);
    previous = token.text;
  }
  return found;
}

/** Throws unless each value in the string needs no escaping in any dialect. */
export function checkNested({ text, parts }: DraftToken): void {
  const [opening = ''] = /^\$\w*\$|^e?['"]/i.exec(text) ?? [];
  let before = '';
  for (const part of parts) {
    if (isHole(part)) {
      const inner = before.slice(opening.length);
      const last = tokenize(
        `${opening.endsWith("'") ? inner.replace(/['\\]'/g, "'") : inner}z`,
        duckdbSyntax,
      ).at(-1);
      const isQuoted = last?.unclosed && last.kind === 'string' && last.text.startsWith("'");
      if (!(isQuoted ? /^[^'\\]*$/ : /^(?:\d+(?:\.\d+)?|true|false)$/).test(paste(part))) {
        throw new UnsafeValueError(
          'in a string that is run as SQL it must be an unsigned number or a boolean, or stand in quotes and hold no quote or backslash',
        );
      }
    }
    before += isHole(part) ? '0' : part;
  }
}
