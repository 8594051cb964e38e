import { fail } from '../../origin/failure.ts';
import { GoCursor } from './cursor.ts';
import { stringLiteral } from './literals.ts';
import { parsePipeline } from './pipeline.ts';
import type { BlockNode, Node, GoTemplate } from './tree.ts';

type Definitions = Map<string, readonly Node[]>;

const cacheSize = 2000;
const cache = new Map<string, GoTemplate>();

/** Parses a template, once: the texts used most recently are kept. */
export function parseTemplate(text: string): GoTemplate {
  const template = cache.get(text) ?? parse(text);
  cache.delete(text);
  cache.set(text, template);
  if (cache.size > cacheSize) cache.delete(cache.keys().next().value ?? '');
  return template;
}

function parse(text: string): GoTemplate {
  const cursor = new GoCursor(text);
  const definitions: Definitions = new Map();
  const body = parseNodes(cursor, definitions, true);
  if (cursor.peek().kind !== 'end') fail(`unexpected {{ ${cursor.peek(1).text} }}`, cursor.peek().at);
  return { body, definitions, functions: cursor.functions };
}

/** Stops before an `else`, an `end`, or the end of the text. */
function parseNodes(cursor: GoCursor, definitions: Definitions, topLevel = false): Node[] {
  const nodes: Node[] = [];
  while (cursor.peek().kind !== 'end' && !seesAction(cursor, 'else') && !seesAction(cursor, 'end')) {
    const { kind, text, at } = cursor.take();
    if (kind === 'text') nodes.push({ type: 'text', at, text });
    else if (topLevel && cursor.accept('define')) {
      const name = parseName(cursor);
      cursor.expect('}}');
      parseDefinition(cursor, definitions, name, at);
    } else nodes.push(parseAction(cursor, definitions, at));
  }
  return nodes;
}

function seesAction(cursor: GoCursor, keyword: string): boolean {
  return cursor.sees('{{') && cursor.sees(keyword, 1);
}

function parseAction(cursor: GoCursor, definitions: Definitions, at: number): Node {
  for (const type of ['if', 'with', 'range'] as const) {
    if (cursor.accept(type)) return cursor.nested(() => parseBlock(cursor, definitions, type, at));
  }
  for (const type of ['break', 'continue'] as const) {
    if (!cursor.accept(type)) continue;
    cursor.expect('}}');
    return cursor.loops > 0 ? { type, at } : fail(`{{ ${type} }} outside {{ range }}`, at);
  }
  const defines = cursor.accept('block');
  if (!defines && !cursor.accept('template'))
    return { type: 'action', at, pipeline: parsePipeline(cursor, '}}') };
  const name = parseName(cursor);
  const pipeline = !defines && cursor.accept('}}') ? undefined : parsePipeline(cursor, '}}');
  if (defines) parseDefinition(cursor, definitions, name, at);
  return { type: 'template', at, name, pipeline };
}

function parseBlock(
  cursor: GoCursor,
  definitions: Definitions,
  type: BlockNode['type'],
  at: number,
): BlockNode {
  const outerVariables = cursor.variables.length;
  const isLoop = type === 'range';
  const pipeline = parsePipeline(cursor, '}}', isLoop ? 2 : 1);
  if (isLoop) cursor.loops++;
  const body = parseNodes(cursor, definitions);
  if (isLoop) cursor.loops--;

  let otherwise: Node[] = [];
  let chained = false;
  if (seesAction(cursor, 'else')) {
    const elseAt = cursor.take().at;
    cursor.take();
    chained = !isLoop && cursor.accept(type);
    if (!chained) cursor.expect('}}');
    otherwise = chained
      ? [cursor.nested(() => parseBlock(cursor, definitions, type, elseAt))]
      : parseNodes(cursor, definitions);
  }
  // The last block of an `else if` chain has taken the one `end`.
  if (!chained) parseEnd(cursor, type, at);
  cursor.variables.length = outerVariables;
  return { type, at, pipeline, body, otherwise };
}

function parseEnd(cursor: GoCursor, opener: string, at: number): void {
  if (cursor.peek().kind === 'end') fail(`${opener} has no {{ end }}`, at);
  cursor.take();
  cursor.expect('end');
  cursor.expect('}}');
}

function parseName(cursor: GoCursor): string {
  if (cursor.peek().kind !== 'string') cursor.unexpected("; expected a template's name in quotes");
  return stringLiteral(cursor.take());
}

function parseDefinition(cursor: GoCursor, definitions: Definitions, name: string, at: number): void {
  const { variables, loops } = cursor;
  [cursor.variables, cursor.loops] = [['$'], 0];
  const body = cursor.nested(() => parseNodes(cursor, definitions));
  parseEnd(cursor, `template "${name}"`, at);
  [cursor.variables, cursor.loops] = [variables, loops];

  if (isBlank(definitions.get(name) ?? [])) definitions.set(name, body);
  else if (!isBlank(body)) fail(`template "${name}" is defined twice`, at);
}

function isBlank(nodes: readonly Node[]): boolean {
  return nodes.every((node) => node.type === 'text' && node.text.trim() === '');
}
