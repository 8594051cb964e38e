import { didYouMean } from '../../../base/text/nearest.ts';
import type { TemplateContext } from '../context.ts';
import { fail } from '../../origin/failure.ts';
import { print } from '../values/print.ts';
import { callerText, joinText, replaceText, stringOf, type Text } from '../../origin/text.ts';
import { integerOf, isGoList, unwrap, type GoValue } from '../values/value.ts';
import { define, key, string, text, traced, variadic, type FunctionTable } from './signature.ts';

export interface TemplateRef {
  readonly kind: string | undefined;
  readonly name: string;
}

const kinds = 'model metrics_view explore migration report alert theme component canvas api connector'.split(
  ' ',
);
const synonyms = new Map([
  ['source', 'model'],
  ['metricsview', 'metrics_view'],
]);

/** The arguments of `ref`, `dependency` and `lookup`: a name, or a kind and a name. */
export function readReference(words: readonly string[]): TemplateRef {
  const [first, second] = words;
  if (first === undefined || words.length > 2) fail('expected a name, or a kind and a name');
  if (second === undefined) return { kind: undefined, name: first };
  const spelled = first.trim().toLowerCase();
  const kind = synonyms.get(spelled) ?? spelled;
  return kinds.includes(kind)
    ? { kind, name: second }
    : fail(`unknown kind "${first}"${didYouMean(first, kinds)}`);
}

function ref(words: readonly Text[], context: TemplateContext): Text {
  const { name } = readReference(words.map(stringOf));
  const written = context.ref?.(name) ?? name;
  if (typeof words.at(-1) === 'string') return written;
  const [open, close] = [written.charAt(0), written.slice(-1)];
  if (written === name || !'"`['.includes(open)) return callerText(written);
  return joinText([open, replaceText(callerText(name), close, close + close), close]);
}

function variable(name: string, { variables }: TemplateContext): string {
  const names = Object.keys(variables);
  const found = names.includes(name)
    ? name
    : names.find((known) => known.toLowerCase() === name.toLowerCase());
  if (name === '' || found === undefined) fail(`variable "${name}" is not defined${didYouMean(name, names)}`);
  return variables[found] ?? '';
}

function sqlItem(value: GoValue): Text {
  const plain = unwrap(value);
  if (plain == null) return 'NULL';
  if (typeof plain === 'number' || typeof plain === 'boolean' || integerOf(plain) !== undefined)
    return print(value);
  return joinText(["'", replaceText(print(value), "'", "''"), "'"]);
}

function sqlList(value: GoValue): Text {
  if (value == null) return '()';
  return joinText(['(', joinText((isGoList(value) ? value : [value]).map(sqlItem), ', '), ')']);
}

/** `dependency` and `configure` act when a project is parsed. In a render they print what Rill prints. */
const analysisOnly = variadic([], string, () => '<nil>');

export const rillFunctions: FunctionTable = {
  dev: define([], (_, { context }) => context.environment === 'dev'),
  prod: define([], (_, { context }) => context.environment === 'prod'),
  incremental: define([], (_, { context }) => context.state?.['incremental'] === true),
  env: define([key], ([name], { context }) => variable(name, context)),
  as_sql_list: define([traced], ([value]) => sqlList(value)),
  ref: variadic([], text, (words, { context }) => ref(words, context)),
  lookup: variadic([], string, () => fail('only a migration may look up a resource')),
  dependency: analysisOnly,
  configure: analysisOnly,
};
