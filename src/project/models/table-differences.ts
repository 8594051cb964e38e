// Finds what Rill would not build on ClickHouse, in a model's hooks and in the clauses of its table.
import type { DifferenceId } from '../../base/differences/register.ts';
import type { Place, SourceText } from '../../base/errors.ts';
import { siblingIndexes } from '../../sql/brackets.ts';
import { clickhouseSyntax } from '../../sql/syntax.ts';
import { significantTokens } from '../../sql/tokens.ts';
import type { YamlSection } from '../files/yaml-section.ts';
import type { Model } from '../model.ts';

/** A difference, and the place that relies on it if any does. */
export type Finding = readonly [id: DifferenceId, place: Place | false | undefined];

const clauseKeys = [
  'engine',
  'order_by',
  'partition_by',
  'primary_key',
  'sample_by',
  'ttl',
  'table_settings',
];

export function inTableClauses(
  { input, output, incremental, partitions }: Model,
  block: YamlSection,
  hasTableEngines: boolean,
): Finding[] {
  const { engine, engine_full: whole, order_by, primary_key, pre_exec, post_exec } = output.properties;
  const lacksKey = /\w(?<!^Replicated)MergeTree\b/.test(engine?.text ?? '') && !order_by && !primary_key;
  const isRefused =
    whole && (!/^\s*(ENGINE\b|\{\{)/i.test(whole.text) || clauseKeys.some((key) => block.has(key)));
  const keys = { order_by: order_by?.text, partition_by: output.partitionBy, primary_key: primary_key?.text };
  const [listed] = Object.entries(keys).find(([, text]) => isBareList(text)) ?? [];
  const runsAgain = incremental || partitions !== undefined;
  return [
    ['sorting-key', lacksKey && engine?.placeAt(0)],
    [
      'key-list',
      hasTableEngines && output.type !== 'DICTIONARY' && listed !== undefined && block.place(listed),
    ],
    ['engine-full', isRefused && whole.placeAt(0)],
    ['dictionary-in-runs', output.type === 'DICTIONARY' && runsAgain && block.place('type')],
    ['hook-statements', secondStatement(input.preExec, pre_exec)],
    ['hook-statements', secondStatement(post_exec, input.postExec)],
  ];
}

/** Whether the text has a comma outside all brackets. */
export function isBareList(expressions = ''): boolean {
  const tokens = significantTokens(expressions, clickhouseSyntax);
  return [...siblingIndexes(tokens, -1)].some((at) => tokens[at]?.text === ',');
}

/** Where the second statement of these two hooks begins. A template may leave out either, so it is not judged. */
function secondStatement(...given: (SourceText | undefined)[]): Place | undefined {
  const hooks = given.filter((hook) => hook !== undefined).filter(({ text }) => text.trim() !== '');
  const [first, second] = hooks;
  if (!first || hooks.some(({ text }) => /\{\{-?\s*(if|range|with)\b/.test(text))) return undefined;
  const tokens = significantTokens(first.text, clickhouseSyntax);
  const next = tokens.find(({ text }, at) => text !== ';' && tokens[at - 1]?.text === ';');
  return next ? first.placeAt(next.offset) : second?.placeAt(0);
}
