import type { SourceText } from '../../../base/errors.ts';
import { didYouMean } from '../../../base/text/nearest.ts';
import { JinjaCursor } from './cursor.ts';
import {
  parseBinding,
  parseExpression,
  parseFilter,
  parseOr,
  parsePostfix,
  parseTuple,
} from './expressions.ts';
import type { JinjaToken } from './lexer.ts';
import type {
  Action,
  FilterCall,
  JinjaBody,
  IfBranch,
  JinjaNode,
  Macro,
  JinjaStatement,
  Template,
} from './tree.ts';

/** Parses a Jinja template, or throws a `project` error at the place of the first mistake. */
export function parseJinja(source: SourceText): Template {
  const cursor = new JinjaCursor(source);
  const body = parseBody(cursor, undefined, []);
  return { body, branches: cursor.branches, calls: cursor.calls };
}

/** Reads up to the name of a tag among `ends`, which is left as the next token. */
function parseBody(cursor: JinjaCursor, opener: JinjaToken | undefined, ends: readonly string[]): JinjaBody {
  const body: JinjaStatement[] = [];
  for (;;) {
    const token = cursor.next();
    if (token.kind === 'end') {
      return opener ? cursor.fail(`"${opener.text}" is never closed by "${ends.at(-1)}"`, opener) : body;
    }
    if (token.kind === 'tag' && cursor.sees(...ends)) return body;
    const place = cursor.place(token);
    if (token.kind === 'text') body.push({ type: 'text', text: token.text, place });
    else {
      const action = token.kind === 'tag' ? parseTag(cursor, ends) : parsePrint(cursor);
      body.push({ place, ...action });
      cursor.close();
    }
  }
}

function parsePrint(cursor: JinjaCursor): Action {
  return { type: 'print', value: parseTuple(cursor) };
}

function parseTag(cursor: JinjaCursor, ends: readonly string[]): Action {
  const tag = cursor.peek();
  const parse = tags.get(cursor.name());
  if (parse) return cursor.nested(() => parse(cursor, tag));
  const hint =
    didYouMean(tag.text, [...tags.keys(), ...ends]) || (ends[0] ? `; expected "${ends.at(-1)}"` : '');
  return cursor.fail(`unexpected tag "${tag.text}"${hint}`, tag);
}

/** Reads a block's body, from the end of its opening tag through the name of the tag that ends it. */
function block(
  cursor: JinjaCursor,
  tag: JinjaToken,
  ...ends: readonly string[]
): [body: JinjaBody, end: JinjaToken] {
  cursor.close();
  return [parseBody(cursor, tag, ends), cursor.next()];
}

function parseIf(cursor: JinjaCursor, tag: JinjaToken): Action {
  const branches: IfBranch[] = [];
  let next = tag;
  do {
    const place = cursor.place(next);
    cursor.branches.push(place);
    const condition = parseExpression(cursor);
    const [body, end] = block(cursor, tag, 'elif', 'else', 'endif');
    branches.push({ place, condition, body });
    next = end;
  } while (next.text === 'elif');
  return { type: 'if', branches, otherwise: next.text === 'else' ? block(cursor, tag, 'endif')[0] : [] };
}

function parseFor(cursor: JinjaCursor, tag: JinjaToken): Action {
  const target = parseTuple(cursor, parsePostfix);
  cursor.expect('in');
  const items = parseTuple(cursor, parseOr);
  const condition = cursor.take('if') ? parseExpression(cursor) : undefined;
  const [body, end] = block(cursor, tag, 'else', 'endfor');
  const otherwise = end.text === 'else' ? block(cursor, tag, 'endfor')[0] : [];
  return { type: 'for', target, items, condition, body, otherwise };
}

function parseSet(cursor: JinjaCursor, tag: JinjaToken): Action {
  const target = parseTuple(cursor, parsePostfix);
  if (cursor.take('=')) return { type: 'set', target, value: parseTuple(cursor) };
  return parseCapture(cursor, tag, target, []);
}

function parseCapture(
  cursor: JinjaCursor,
  tag: JinjaToken,
  target: JinjaNode | undefined,
  filters: FilterCall[],
): Action {
  while (cursor.take('|')) filters.push(parseFilter(cursor));
  return { type: 'capture', target, filters, body: block(cursor, tag, `end${tag.text}`)[0] };
}

function parseWith(cursor: JinjaCursor, tag: JinjaToken): Action {
  const bindings = cursor.peek().kind === 'close' ? [] : commaSeparated(cursor, () => parseBinding(cursor));
  return { type: 'with', bindings, body: block(cursor, tag, 'endwith')[0] };
}

function parseMacro(cursor: JinjaCursor, tag: JinjaToken): Action {
  const name = cursor.name();
  cursor.expect('(');
  return { type: 'macro', macro: macroOf(cursor, tag, name, parseParameters(cursor)) };
}

function parseCall(cursor: JinjaCursor, tag: JinjaToken): Action {
  const parameters = cursor.take('(') ? parseParameters(cursor) : [];
  const call = parseExpression(cursor);
  if (call.type !== 'call') return cursor.fail('"call" needs a call of a macro', tag);
  return { type: 'call', call, caller: macroOf(cursor, tag, 'caller', parameters) };
}

function macroOf(cursor: JinjaCursor, tag: JinjaToken, name: string, parameters: Macro['parameters']): Macro {
  const [body] = block(cursor, tag, `end${tag.text}`);
  const takesMore = cursor.namesSince(tag).some((each) => each === 'varargs' || each === 'kwargs');
  return { name, parameters, body, takesMore };
}

function parseParameters(cursor: JinjaCursor): Macro['parameters'] {
  return cursor.listUntil(')', () => [cursor.name(), cursor.take('=') ? parseExpression(cursor) : undefined]);
}

function parseImport(cursor: JinjaCursor, tag: JinjaToken): Action {
  const value = parseExpression(cursor);
  cursor.expect(tag.text === 'import' ? 'as' : 'import');
  const names = commaSeparated(cursor, () => {
    const name = cursor.name();
    if (tag.text === 'import') return [undefined, name] as const;
    return [name, cursor.take('as') ? cursor.name() : name] as const;
  });
  // A dbview's variables are global, so `with context` and `without context` change nothing.
  if (cursor.take('with', 'without')) cursor.expect('context');
  return { type: 'import', value, names };
}

function commaSeparated<Item>(cursor: JinjaCursor, item: () => Item): Item[] {
  const items = [item()];
  while (cursor.take(',')) items.push(item());
  return items;
}

const tags = new Map<string, (cursor: JinjaCursor, tag: JinjaToken) => Action>([
  ['if', parseIf],
  ['for', parseFor],
  ['break', () => ({ type: 'break' })],
  ['continue', () => ({ type: 'continue' })],
  ['set', parseSet],
  ['filter', (cursor, tag) => parseCapture(cursor, tag, undefined, [parseFilter(cursor)])],
  ['with', parseWith],
  ['macro', parseMacro],
  ['call', parseCall],
  ['do', (cursor) => ({ type: 'do', value: parseTuple(cursor) })],
  ['include', (cursor) => ({ type: 'include', value: parseExpression(cursor) })],
  ['import', parseImport],
  ['from', parseImport],
]);
