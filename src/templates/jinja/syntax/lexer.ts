import { SluiceError, type SourceText } from '../../../base/errors.ts';

export interface JinjaToken {
  /** `print` and `tag` open `{{` and `{%`; `close` ends either. */
  readonly kind: 'text' | 'print' | 'tag' | 'close' | 'name' | 'number' | 'string' | 'symbol' | 'end';
  readonly text: string;
  readonly offset: number;
}

const opening = /\{([{%#])([-+]?)/g;
const rawStart = /\s*raw\s*([-+]?)%\}/y;
const rawEnd = /\{%([-+]?)\s*endraw\s*([-+]?)%\}/g;
const space = /\s*/y;
const closings = { '{': /(-?)\}\}/y, '%': /([-+]?)%\}/y };
const words = [
  ['number', /(?<!\.)\d[\d_]*(?:\.\d[\d_]*)?(?:e[+-]?\d+)?|\d+/iy],
  ['name', /[\p{L}_][\p{L}\p{N}_]*/uy],
  ['string', /'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"/sy],
  ['symbol', /\*\*|\/\/|[=!<>]=|[-+*/%~<>=.,:|()[\]{}]/y],
] as const;

export function syntaxError(source: SourceText, offset: number, message: string): SluiceError {
  return new SluiceError('project', `template: ${message}`, { place: source.placeAt(offset) });
}

/** Splits a template into tokens. Comments are dropped, and a `-` in a delimiter trims the text beside it. */
export function lexJinja(source: SourceText): JinjaToken[] {
  const text = source.text.replace(/\r?\n$/, '');
  const tokens: JinjaToken[] = [];
  let at = 0;

  const take = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = at;
    const match = pattern.exec(text);
    if (match) at = pattern.lastIndex;
    return match;
  };
  const fail = (offset: number, message: string): never => {
    throw syntaxError(source, offset, message);
  };
  const addText = (offset: number, end: number, trim: string | undefined): void => {
    const run = text.slice(offset, end);
    tokens.push({ kind: 'text', text: trim === '-' ? run.trimEnd() : run, offset });
  };

  /** Each of these reads to the end of its construct, and gives the sign before the closing delimiter. */
  const comment = (offset: number) => (take(/([-+]?)#\}/g) ?? fail(offset, 'the comment is never closed'))[1];
  const raw = (offset: number, trim: string | undefined) => {
    if (trim === '-') take(space);
    const start = at;
    const end = take(rawEnd) ?? fail(offset, '"raw" is never closed by "endraw"');
    addText(start, end.index, end[1]);
    return end[2];
  };
  const code = (offset: number, delimiter: '{' | '%') => {
    tokens.push({ kind: delimiter === '{' ? 'print' : 'tag', text: `{${delimiter}`, offset });
    for (let braces = 0; ;) {
      take(space);
      const start = at;
      const closing = braces === 0 ? take(closings[delimiter]) : null;
      if (closing) {
        tokens.push({ kind: 'close', text: closing[0], offset: start });
        return closing[1];
      }
      if (at === text.length) fail(offset, `"{${delimiter}" is never closed`);
      const [kind] = words.find(([, pattern]) => take(pattern)) ?? fail(at, `unexpected ${text.charAt(at)}`);
      const word = text.slice(start, at);
      braces += word === '{' ? 1 : word === '}' && braces > 0 ? -1 : 0;
      tokens.push({ kind, text: word, offset: start });
    }
  };

  for (;;) {
    const start = at;
    const open = take(opening);
    addText(start, open?.index ?? text.length, open?.[2]);
    if (!open) return [...tokens, { kind: 'end', text: '', offset: text.length }];
    const verbatim = open[1] === '%' ? take(rawStart) : null;
    const trim = verbatim
      ? raw(open.index, verbatim[1])
      : open[1] === '#'
        ? comment(open.index)
        : code(open.index, open[1] === '{' ? '{' : '%');
    if (trim === '-') take(space);
  }
}

const escapes: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t', '0': '\0', '\n': '' };

/** A string literal's value. As in Python, an unknown escape keeps its backslash. */
export function unquote(literal: string): string {
  return literal
    .slice(1, -1)
    .replace(/\\(x[\da-fA-F]{2}|u[\da-fA-F]{4}|[nrt0\n'"\\])/g, (_, escape: string) =>
      escape.length > 1 ? String.fromCharCode(parseInt(escape.slice(1), 16)) : (escapes[escape] ?? escape),
    );
}
