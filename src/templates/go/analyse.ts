import { parse } from 'yaml';
import { messageOf, type SourceText } from '../../base/errors.ts';
import { systemClock } from '../../time/clock.ts';
import { isRecord } from '../../base/values/result.ts';
import { evaluateTemplate } from './evaluate/start.ts';
import { fail } from '../origin/failure.ts';
import { readReference, type TemplateRef } from './functions/rill.ts';
import { anything, define, string, variadic, wrongType, type FunctionTable } from './functions/signature.ts';
import { fieldPaths, skeletonOf } from './outline.ts';
import { parseTemplate } from './syntax/parser.ts';
import { fromGoValue } from './values/convert.ts';
import { GoMap, type Unmarked, type GoValue } from './values/value.ts';

export interface TemplateAnalysis {
  readonly usesTemplating: boolean;
  /** The resources named by the `ref`, `dependency` and `lookup` calls that ran. A kind is spelled as in `type:`. */
  readonly refs: TemplateRef[];
  /** The settings given to `configure`, with dotted keys nested. */
  readonly config: Record<string, unknown>;
  /** The field paths that top-level actions read, such as `env.a.b`. */
  readonly variables: string[];
  /** The author's text of all branches with every action made harmless, for finding the tables that it may read. */
  readonly skeleton: string;
}

/** Runs a template once with blank data, as Rill does when it parses a project. */
export function analyseTemplate(source: SourceText, args?: Record<string, string>): TemplateAnalysis {
  const refs = new Map<string, TemplateRef>();
  let config: Record<string, unknown> = {};
  const recording = (result: () => GoValue) =>
    variadic([], string, (words) => {
      const reference = readReference(words);
      refs.set(`${reference.kind}/${reference.name}`, reference);
      return result();
    });
  const functions: FunctionTable = {
    ref: recording(() => '<no value>'),
    dependency: recording(() => ''),
    lookup: recording(() => new GoMap()),
    env: define([string], () => ''),
    configure: variadic([], anything, (values) => {
      for (const [key, value] of settingsOf(values)) config = withSetting(config, key.split('.'), value);
      return '';
    }),
  };
  evaluateTemplate(source, { environment: '', variables: {}, clock: systemClock, args }, functions);

  const template = parseTemplate(source.text);
  const { body } = template;
  return {
    usesTemplating: body.length > 1 || body.some((node) => node.type !== 'text'),
    refs: [...refs.values()],
    config,
    variables: fieldPaths(template),
    skeleton: skeletonOf(template),
  };
}

function settingsOf(values: readonly Unmarked[]): [string, unknown][] {
  if (values.length < 1 || values.length > 2) fail('expected a key and a value, or a YAML mapping');
  const [first, value] = values;
  if (typeof first !== 'string') wrongType('a string', first);
  if (values.length === 2) return [[first, fromGoValue(value)]];
  let settings: unknown;
  try {
    settings = parse(first, { logLevel: 'error' }) ?? {};
  } catch (error) {
    fail(`bad YAML: ${messageOf(error)}`);
  }
  return isRecord(settings) ? Object.entries(settings) : fail('expected a YAML mapping');
}

function withSetting(
  settings: unknown,
  [key = '', ...deeper]: readonly string[],
  value: unknown,
): Record<string, unknown> {
  const known = isRecord(settings) ? settings : {};
  return { ...known, [key]: deeper.length === 0 ? value : withSetting(known[key], deeper, value) };
}
