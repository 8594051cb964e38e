import type { SourceText } from '../base/errors.ts';
import { didYouMean } from '../base/text/nearest.ts';
import { orElse } from '../templates/origin/failure.ts';
import { parseTemplate } from '../templates/go/syntax/parser.ts';
import {
  isBlock,
  type FieldChain,
  type Node,
  type Operand,
  type Pipeline,
} from '../templates/go/syntax/tree.ts';
import type { Inspection } from './inspection.ts';

const roots = '.args .user .env .vars .environment .export .state .partition .split .self .table'.split(' ');

/** A field that no template has, such as `.usr`, is silently false in a policy or an API. */
export function checkTemplateFields(source: SourceText, { warn }: Inspection): void {
  const body = orElse(() => parseTemplate(source.text).body, []);
  for (const { names, at } of inNodes(body)) {
    const root = `.${names[0] ?? ''}`;
    if (!roots.includes(root))
      warn(source.placeAt(at), `"${root}" is not a field that a template can read${didYouMean(root, roots)}`);
  }
}

/** Skips the bodies of `with` and `range`, because the dot means another value there. */
function inNodes(nodes: readonly Node[]): FieldChain[] {
  return nodes.flatMap((node) => [
    ...('pipeline' in node && node.pipeline ? inPipeline(node.pipeline) : []),
    ...(isBlock(node) ? inNodes([...(node.type === 'if' ? node.body : []), ...node.otherwise]) : []),
  ]);
}

function inPipeline({ commands }: Pipeline): FieldChain[] {
  return commands.flatMap(({ head, operands }) => [head, ...operands]).flatMap(inOperand);
}

function inOperand(operand: Operand): FieldChain[] {
  if (operand.type === 'group') return inPipeline(operand.pipeline);
  if (operand.type !== 'fields') return [];
  return operand.of.type === 'dot' ? [operand] : inOperand(operand.of);
}
