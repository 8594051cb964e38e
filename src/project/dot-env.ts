// Reads a project's `.env` files by Rill's rules, which are not those of Node's `util.parseEnv`.
import { readFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { escapePath, glob } from 'tinyglobby';
import { SluiceError } from '../base/errors.ts';
import { decodeFile } from '../base/files/encoding.ts';
import { readProjectSettings } from './settings/project-settings.ts';

const blanksAndComments = /(?:\s+|#.*)*/y;
const assignment = /(?:export[ \t]+)?([\p{L}\p{N}_.][\p{L}\p{N}_. \t]*)[=:][ \t]*/uy;
const quoted = /(["'])([^]*?)(?<!\\)\1/y;
const restOfLine = /[^\r\n]*/y;

/**
 * The variables of every `.env` in a project, with those of every `.<environment>.env` laid over them.
 * Of two files with one name, the path that sorts later wins.
 */
export async function readDotEnv(folder: string, environment: string): Promise<Record<string, string>> {
  const names = ['.env', `.${environment}.env`];
  // A problem in rill.yaml is reported when the project itself is read.
  const { ignorePaths } = await readProjectSettings(folder, environment, { errors: [], warnings: [] });
  const ignored = ['tmp', ...ignorePaths]
    .map((path) => escapePath(path.replace(/^\.?\/+|\/+$/g, '')))
    .filter(Boolean);
  const paths = await glob(
    names.map((name) => `**/${escapePath(name)}`),
    {
      cwd: folder,
      dot: true,
      expandDirectories: false,
      ignore: ['**/{node_modules,.git,.venv}/**', ...ignored.flatMap((path) => [path, `${path}/**`])],
    },
  );
  const rank = (path: string): number => names.indexOf(basename(path));
  const files = paths.sort().sort((a, b) => rank(a) - rank(b));
  const read = async (path: string) =>
    parseDotEnv(decodeFile(await readFile(join(folder, path)), path).text, path);
  return Object.fromEntries((await Promise.all(files.map(read))).flatMap((variables) => [...variables]));
}

/** An error never quotes the line, which may hold a secret. */
export function parseDotEnv(content: string, path: string): Map<string, string> {
  const text = content.replaceAll('\r\n', '\n');
  const variables = new Map<string, string>();
  let offset = 0;
  const take = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = offset;
    const match = pattern.exec(text);
    offset += match?.[0].length ?? 0;
    return match;
  };
  const fail = (message: string): never => {
    throw new SluiceError('project', message, {
      place: { path, line: text.slice(0, offset).split('\n').length },
    });
  };

  for (take(blanksAndComments); offset < text.length; take(blanksAndComments)) {
    const name =
      take(assignment)?.[1]?.trimEnd() ??
      fail('this line must be NAME=value, with only letters, digits, _ and . in the name');
    if (/["']/.test(text.charAt(offset))) {
      const [, quote = '', inside = ''] = take(quoted) ?? fail(`the value of ${name} has no closing quote`);
      // Rill takes every quote off the end of a value, even an escaped one.
      const body = inside.endsWith(quote) ? inside.slice(0, -1) : inside;
      variables.set(name, quote === "'" ? body : expand(unescape(body), variables));
    } else {
      // A comment starts at the last # that follows a space.
      const value = take(restOfLine)?.[0].replace(/^(.*)[ \t]#.*/, '$1') ?? '';
      variables.set(name, expand(value.trim(), variables));
    }
  }
  return variables;
}

/** `\$` is left for `expand`. */
function unescape(text: string): string {
  return text.replace(/\\([^$])/g, (_, char: string) => ({ n: '\n', r: '\r' })[char] ?? char);
}

/** Puts in `$NAME` and `${NAME}`, for a name in capitals. One that is not set above in the same file is empty. */
function expand(text: string, variables: ReadonlyMap<string, string>): string {
  return text.replace(/\\\$|\$\(?\{?([A-Z\d_]+)\}?/g, (_, name: string | undefined) =>
    name === undefined ? '$' : (variables.get(name) ?? ''),
  );
}
