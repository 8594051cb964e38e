import { fail } from '../../origin/failure.ts';
import type { GoCursor } from './cursor.ts';
import { characterLiteral, numberLiteral, stringLiteral } from './literals.ts';
import type { Command, Operand, Pipeline } from './tree.ts';

const keywords = new Set('block break continue define else end if range template with'.split(' '));

/** Parses up to and including `close`. Only `range` may declare two variables. */
export function parsePipeline(cursor: GoCursor, close: '}}' | ')', mostVariables = 1): Pipeline {
  const { variables, assigns } = parseVariables(cursor, mostVariables);
  cursor.variables.push(...variables);
  const commands: Command[] = [];
  if (cursor.sees(close)) fail('missing value', cursor.peek().at);
  do {
    const command = parseCommand(cursor);
    if (commands.length > 0 && isConstant(command.head))
      fail('only a function can follow |', command.head.at);
    commands.push(command);
  } while (cursor.accept('|') && !cursor.sees(close));
  cursor.expect(close);
  return { variables, assigns, commands };
}

function parseVariables(cursor: GoCursor, most: number): Pick<Pipeline, 'variables' | 'assigns'> {
  const declares = cursor.peek().kind === 'variable' && [':=', '=', ','].some((sign) => cursor.sees(sign, 1));
  if (!declares) return { variables: [], assigns: false };
  const variables: string[] = [];
  do {
    if (variables.length === most) fail('too many variables', cursor.peek().at);
    if (cursor.peek().kind !== 'variable') cursor.unexpected('; expected a variable');
    variables.push(cursor.take().text);
  } while (cursor.accept(','));
  const assigns = cursor.accept('=');
  if (!assigns) cursor.expect(':=');
  return { variables, assigns };
}

function parseCommand(cursor: GoCursor): Command {
  const head = parseOperand(cursor);
  const operands: Operand[] = [];
  while (!cursor.sees('|') && !cursor.sees(')') && !cursor.sees('}}')) {
    if (cursor.sees('=')) cursor.unexpected('; there are no infix operators, so compare with eq');
    if (!cursor.peek().spaced) cursor.unexpected();
    operands.push(parseOperand(cursor));
  }
  return { head, operands };
}

function isConstant(operand: Operand): boolean {
  return operand.type === 'literal' || operand.type === 'nil' || operand.type === 'dot';
}

function parseOperand(cursor: GoCursor): Operand {
  const { at } = cursor.peek();
  const atField = (): boolean => cursor.peek().kind === 'field' && !cursor.sees('.');
  const names = atField() ? [cursor.take().text.slice(1)] : [];
  const of: Operand = names.length > 0 ? { type: 'dot', at } : parseTerm(cursor);
  if (names.length === 0 && isConstant(of)) return of;
  while (atField() && !cursor.peek().spaced) names.push(cursor.take().text.slice(1));
  return names.length === 0 ? of : { type: 'fields', at, of, names };
}

function parseTerm(cursor: GoCursor): Operand {
  const token = cursor.peek();
  const { kind, text, at } = token;
  if (cursor.accept('('))
    return { type: 'group', at, pipeline: cursor.nested(() => parsePipeline(cursor, ')')) };
  if (kind === 'symbol' || kind === 'close' || keywords.has(text)) cursor.unexpected();
  cursor.take();
  if (kind === 'string') return { type: 'literal', at, value: stringLiteral(token) };
  if (kind === 'character') return { type: 'literal', at, value: characterLiteral(token) };
  if (kind === 'number') return { type: 'literal', at, value: numberLiteral(token) };
  if (kind === 'field') return { type: 'dot', at };
  if (kind === 'variable') {
    return cursor.variables.includes(text)
      ? { type: 'variable', at, name: text }
      : fail(`undefined variable ${text}`, at);
  }
  if (text === 'true' || text === 'false') return { type: 'literal', at, value: text === 'true' };
  if (text === 'nil') return { type: 'nil', at };
  if (!cursor.functions.has(text)) cursor.functions.set(text, at);
  return { type: 'function', at, name: text };
}
