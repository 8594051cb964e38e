import type { Place, SourceText } from '../../base/errors.ts';
import { orElse } from '../origin/failure.ts';
import { parseTemplate } from './syntax/parser.ts';
import { isBlock, type Command, type Node, type Operand, type Pipeline } from './syntax/tree.ts';

/** One place where a template reads an argument, an attribute or a variable, and what it shows of the value. */
export interface Mention {
  readonly root: 'args' | 'user' | 'env';
  /** The key that is read. For `.env.a.b` it is `a.b`. */
  readonly name: string;
  readonly place: Place;
  readonly isList: boolean;
  /** Whether the template tests for the value, or has a default for it. */
  readonly isOptional: boolean;
  /** The constants that the value is compared with, or that are searched for in it. */
  readonly literals: readonly (string | number | boolean)[];
  readonly fallback: string | number | boolean | undefined;
}

/** A value for a template whose real one is not known. Digits may stand in SQL's quotes and outside them. */
export const standIn = '7301990';

const listFunctions = /^(range|has|join|as_sql_list|first|last|uniq|compact|sortAlpha|toStrings)$/;
const roots = new Map<unknown, Mention['root']>([
  ['args', 'args'],
  ['user', 'user'],
  ['env', 'env'],
  ['vars', 'env'],
]);

/** Lists the mentions in every branch. A template with a syntax error has none. */
export function templateMentions(source: SourceText): Mention[] {
  if (!source.text.includes('{{')) return [];
  const { body, definitions } = orElse(() => parseTemplate(source.text), {
    body: [],
    definitions: new Map<string, Node[]>(),
  });

  const inNodes = (nodes: readonly Node[]): Mention[] =>
    nodes.flatMap((node) => {
      const own = 'pipeline' in node && node.pipeline ? inPipeline(node.pipeline, node.type, false) : [];
      return isBlock(node) ? [...own, ...inNodes(node.body), ...inNodes(node.otherwise)] : own;
    });

  /** `taker` is the function or keyword that the pipeline's value goes to. */
  const inPipeline = ({ commands }: Pipeline, taker: string, tested: boolean): Mention[] =>
    commands.flatMap((command, index) => {
      const isOptional = tested || ['if', 'with', 'range'].includes(taker);
      const mention = (path: Path, user: Command | undefined): Mention => {
        const name = user ? functionOf(user) : taker;
        const literals = user ? literalsOf(user) : [];
        return {
          root: path.root,
          name: path.name,
          place: source.placeAt(path.at),
          isList: listFunctions.test(name),
          isOptional: isOptional || name === 'default' || functionOf(command) === 'hasKey',
          literals: /^(eq|ne|has|hasSuffix|hasPrefix|contains)$/.test(name) ? literals : [],
          fallback: name === 'default' ? literals[0] : undefined,
        };
      };
      const next = commands[index + 1];
      const keyed = keyedPath(command);
      if (keyed) return [mention(keyed, next)];
      return [command.head, ...command.operands].flatMap((operand) => {
        const user = operand === command.head ? next : command;
        if (operand.type === 'group')
          return inPipeline(operand.pipeline, user ? functionOf(user) : taker, isOptional);
        const path = fieldPath(operand);
        return path?.name ? [mention(path, user)] : [];
      });
    });

  return [body, ...definitions.values()].flatMap(inNodes);
}

type Path = Pick<Mention, 'root' | 'name'> & { readonly at: number };

function fieldPath(operand: Operand | undefined): Path | undefined {
  if (operand?.type !== 'fields') return undefined;
  const { of, names, at } = operand;
  const root = roots.get(names[0]);
  if (!root || !(of.type === 'dot' || (of.type === 'variable' && of.name === '$'))) return undefined;
  return { root, name: names.slice(1, root === 'env' ? undefined : 2).join('.'), at };
}

/** The path that a call such as `env "x"` or `hasKey .args "x"` reads by its key. */
function keyedPath(command: Command): Path | undefined {
  const [name] = literalsOf(command);
  if (typeof name !== 'string') return undefined;
  if (functionOf(command) === 'env') return { root: 'env', name, at: command.head.at };
  const map = /^(hasKey|index|get)$/.test(functionOf(command)) ? fieldPath(command.operands[0]) : undefined;
  return map?.name === '' ? { ...map, name } : undefined;
}

function functionOf({ head }: Command): string {
  return head.type === 'function' ? head.name : '';
}

function literalsOf({ operands }: Command): (string | number | boolean)[] {
  return operands.flatMap((operand) => {
    if (operand.type !== 'literal') return [];
    return typeof operand.value === 'bigint' ? Number(operand.value) : operand.value;
  });
}
