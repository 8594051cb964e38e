// What can be read off a template without running it.
import { isBlock, type Node, type Operand, type Pipeline, type GoTemplate } from './syntax/tree.ts';

export function fieldPaths({ body }: GoTemplate): string[] {
  const inPipeline = ({ commands }: Pipeline): string[] =>
    commands.flatMap(({ head, operands }) => [head, ...operands].flatMap(inOperand));
  const inOperand = (operand: Operand): string[] => {
    if (operand.type === 'group') return inPipeline(operand.pipeline);
    if (operand.type !== 'fields') return [];
    return operand.of.type === 'dot' ? [operand.names.join('.')] : inOperand(operand.of);
  };
  return [...new Set(body.flatMap((node) => (node.type === 'action' ? inPipeline(node.pipeline) : [])))];
}

export function skeletonOf({ body, definitions }: GoTemplate): string {
  return [body, ...definitions.values()].map((nodes) => extend('', nodes)).join('\n');
}

function extend(start: string, nodes: readonly Node[]): string {
  return nodes.reduce((text, node) => {
    if (node.type === 'text') return text + node.text;
    if (node.type === 'action') return text + standIn(node.pipeline);
    if (!isBlock(node)) return text;
    const then = extend(text, node.body);
    if (node.otherwise.length === 0) return then;
    // In `FROM {{ if dev }}a{{ else }}b{{ end }}`, b must not look like an alias of a.
    const keyword = /\b(?:from|join)$/i.exec(text.trimEnd().slice(-5))?.[0];
    return extend(keyword ? `${then} ${keyword} ` : `${then} `, node.otherwise);
  }, start);
}

function standIn({ variables, commands }: Pipeline): string {
  const [first, second] = commands;
  if (variables.length > 0 || !first) return '';
  const called = (second ?? first).head;
  if (called.type === 'function' && (called.name === 'configure' || called.name === 'dependency')) return '';
  const name = second ? first.head : first.operands.at(-1);
  if (called.type !== 'function' || called.name !== 'ref' || name?.type !== 'literal') return '0';
  const table = String(name.value);
  return /^[a-z_]\w*$/i.test(table) ? table : `"${table.replaceAll('"', '""')}"`;
}
