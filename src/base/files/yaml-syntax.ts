import { Composer, isScalar, Lexer, Parser, visit, type CST, type Document, type YAMLError } from 'yaml';
import { SluiceError } from '../errors.ts';
import { fileLimits, tooDeepError } from './limits.ts';
import type { Locate } from './positioned.ts';

export interface ParsedYaml {
  readonly document: Document.Parsed;
  /** The documents after the first, which are not read. */
  readonly unread: readonly Document.Parsed[];
  /** Where a value needs quotes that it does not have, or a document is not read. */
  readonly warnings: readonly {
    readonly message: string;
    readonly offset: number;
    readonly isTemplate?: true;
  }[];
}

/** An error can hide the templates after it, so they may take a few rounds to find. */
const maxRounds = 8;

/**
 * YAML reads `key: {{ .env.x }}` as a mapping inside a mapping. Nobody means that, so such a value is
 * masked with letters of the same length, parsed again, and given back its text.
 */
export function parseYamlSyntax(text: string, locate: Locate, firstDocumentOnly = false): ParsedYaml {
  // The library takes a lone CR for no line end, so a comment would swallow the rest of the file.
  const loneReturn = text.search(/\r[^\r\n]/);
  if (loneReturn >= 0) {
    const message = 'invalid YAML: the lines end with a lone CR; save the file with LF or CRLF';
    throw new SluiceError('project', message, { place: locate(loneReturn) });
  }
  const templates = new Set<number>();
  let masked = text;
  let { document, unread } = compose(masked, locate);
  for (let round = 0; round < maxRounds && masked.includes('{{'); round++) {
    const starts = templateStarts(document, masked);
    if (starts.length === 0) break;
    for (const start of starts) templates.add(start);
    masked = mask(masked, starts);
    ({ document, unread } = compose(masked, locate));
  }

  const second = unread[0]?.range[0];
  if (second !== undefined && !firstDocumentOnly) {
    const message = 'a second YAML document starts here; a file holds only one';
    throw new SluiceError('project', message, { place: locate(second) });
  }
  const [error] = document.errors;
  if (error) throw new SluiceError('project', explain(error, text), { place: locate(error.pos[0]) });
  if (templates.size > 0) unmask(document, text, templates);
  const message =
    'a value that starts with {{ is not text in YAML; Sluice reads it as text, but put it in quotes';
  const warnings = [
    ...[...templates].map((offset) => ({ message, offset, isTemplate: true as const })),
    ...droppedTags(document, text),
    ...(second === undefined
      ? []
      : [{ message: 'only the first YAML document of a file is read', offset: second }]),
  ];
  return { document, unread, warnings };
}

/** Finds the first key of this name, at any depth, also in a document that has errors. */
export function offsetOfKey(documents: readonly Document[], name: string): number | undefined {
  let offset: number | undefined;
  for (const document of documents) {
    visit(document, {
      Pair(_, { key }) {
        if (isScalar(key) && key.value === name) offset ??= key.range?.[0];
      },
    });
  }
  return offset;
}

/** In `if: !admin` or `error: != 1`, YAML takes the first word for a tag, and the value goes on without it. */
function droppedTags({ warnings }: Document, text: string): ParsedYaml['warnings'] {
  return warnings
    .filter(({ code, pos }) => code === 'TAG_RESOLVE_FAILED' && !text.startsWith('!!', pos[0]))
    .map(({ pos }) => ({
      message: `${text.slice(...pos)} is a tag in YAML, and no part of the value; if it is text, put the value in quotes`,
      offset: pos[0],
    }));
}

/** Gives the first document, and the later ones that are not empty. */
function compose(text: string, locate: Locate): Omit<ParsedYaml, 'warnings'> {
  // The library's check for duplicate keys is quadratic; yaml-tree.ts makes its own.
  const composer = new Composer({
    merge: true,
    intAsBigInt: true,
    uniqueKeys: false,
    resolveKnownTags: false,
  });
  const [document, ...others] = composer.compose(syntaxTree(text, locate), true, text.length);
  const unread = others.filter(({ contents }) => contents && contents.range[1] > contents.range[0]);
  if (!document) throw new Error('the YAML library gave no document');
  return { document, unread };
}

/** Feeds the parser by hand, to stop at the depth limit before anything recurses. */
function* syntaxTree(text: string, locate: Locate): Generator<CST.Token> {
  const parser = new Parser();
  for (const lexeme of new Lexer().lex(text)) {
    yield* parser.next(lexeme);
    // Besides the collections, the stack holds the document and a scalar.
    if (parser.stack.length > fileLimits.depth + 2) throw tooDeepError(locate(parser.offset));
  }
  yield* parser.end();
}

const templateAction = /^\{\{.*?\}\}/;

function actionAt(text: string, offset: number): string {
  return templateAction.exec(text.slice(offset, offset + 1000))?.[0] ?? '';
}

function templateStarts(document: Document, text: string): number[] {
  const starts: number[] = [];
  visit(document, {
    Map(_, { flow, range }) {
      if (!flow || !range || !actionAt(text, range[0])) return undefined;
      starts.push(range[0]);
      return visit.SKIP;
    },
  });
  return starts;
}

function mask(text: string, starts: readonly number[]): string {
  let masked = '';
  for (const start of starts) {
    if (start >= masked.length)
      masked += text.slice(masked.length, start) + 'x'.repeat(actionAt(text, start).length);
  }
  return masked + text.slice(masked.length);
}

function unmask(document: Document, text: string, starts: ReadonlySet<number>): void {
  visit(document, {
    Scalar(_, node) {
      if (!node.range || !starts.has(node.range[0])) return;
      const lines = text.slice(node.range[0], node.range[1]).split('\n');
      node.value = node.source = lines.map((line) => line.trim()).join(' ');
    },
  });
}

function explain(error: YAMLError, text: string): string {
  const [offset] = error.pos;
  const end = text.indexOf('\n', offset);
  const line = text.slice(text.lastIndexOf('\n', offset) + 1, end < 0 ? undefined : end);
  const problem = `invalid YAML: ${error.message.charAt(0).toLowerCase()}${error.message.slice(1)}`;
  const hint = hintFor(error, line);
  return hint === undefined ? problem : `${problem}; ${hint}`;
}

function hintFor({ code }: YAMLError, line: string): string | undefined {
  if (code === 'TAB_AS_INDENT') return 'indent with spaces';
  if (/^\s*\u00a0|[:-]\u00a0/.test(line))
    return 'this line has a no-break space where YAML needs a plain one';
  if (/^\s*\{\{/.test(line)) return 'a template can only stand inside a value, not around keys';
  if (code === 'BLOCK_AS_IMPLICIT_KEY') {
    return 'check the indentation, and put a value that holds ": " in quotes or in a block (|)';
  }
  if (/(:|-) +\*\s*$/.test(line)) return `write a lone * in quotes: '*'`;
  if (code === 'BAD_DQ_ESCAPE') return 'a backslash stays as it is in single quotes';
  if (code === 'BAD_SCALAR_START' || /: +["'{[]/.test(line)) {
    return 'a value that starts with a quote, a bracket or a sign needs quotes around the whole of it, or a block (|)';
  }
  return undefined;
}
