// Finds the files that a statement writes to, so that a test can be kept inside its own folder.
import { isInFolder, outsideWriteError } from '../../../connectors/sandbox.ts';
import { stringOf } from '../../../connectors/statements.ts';
import { itemsInBrackets } from '../../../sql/brackets.ts';
import { isKeyword, nameOf, type Token } from '../../../sql/tokens.ts';

/** The table engines that keep their rows at a path, and which of their arguments that is. */
const pathArguments: readonly (readonly [engine: RegExp, index: number])[] = [
  [/^(File|EmbeddedRocksDB)$/i, 1],
  [/^(SQLite|\w+Local)$/i, 0],
];

export function refuseWritesOutside(tokens: readonly Token[], folder: string): void {
  for (const token of writtenPaths(tokens)) {
    const path = stringOf(token);
    // A backslash starts an escape, which could spell `..`.
    if (path === undefined || path.includes('\\') || !isInFolder(folder, path)) throw outsideWriteError(path);
  }
}

/** The tokens that name where a statement writes, or where the table that it makes will. Undefined for an expression. */
export function* writtenPaths(tokens: readonly Token[]): Generator<Token | undefined> {
  const makesTable = isKeyword(tokens[0], 'CREATE', 'ATTACH', 'REPLACE');
  const queryStart = tokens.findIndex((token) => isKeyword(token, 'SELECT', 'WITH'));
  for (const [at, token] of tokens.entries()) {
    const [before, name] = [tokens[at - 1], nameOf(token) ?? ''];
    if (isKeyword(token, 'OUTFILE') && isKeyword(before, 'INTO')) yield tokens[at + 1];
    if (tokens[at + 1]?.text !== '(') continue;
    const isDefinition = makesTable && (queryStart < 0 || at < queryStart);
    const isEngine = isDefinition && isKeyword(before?.text === '=' ? tokens[at - 2] : before, 'ENGINE');
    const isTarget =
      (isKeyword(before, 'FUNCTION') &&
        isKeyword(tokens[at - 2], 'INTO', 'TABLE') &&
        !/^null$/i.test(name)) ||
      (isKeyword(tokens[0], 'BACKUP') && isKeyword(before, 'TO')) ||
      (isDefinition && isKeyword(before, 'AS') && /^(file|sqlite|\w+Local)$/i.test(name));
    if (isTarget)
      yield /^(file|sqlite|\w+Local)$/i.test(name) ? argumentOf(tokens, at + 1, 0)?.token : undefined;
    const index = isEngine ? pathArguments.find(([engine]) => engine.test(name))?.[1] : undefined;
    const argument = index === undefined ? undefined : argumentOf(tokens, at + 1, index);
    if (argument) yield argument.token;
  }
}

/** Undefined if there is no such argument. It has no `token` if it is more than one. */
function argumentOf(
  tokens: readonly Token[],
  open: number,
  index: number,
): { token: Token | undefined } | undefined {
  const range = itemsInBrackets(tokens, open)[index];
  return range && { token: range.end - range.start === 1 ? tokens[range.start] : undefined };
}
