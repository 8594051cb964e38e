import type { SourceText } from '../../../base/errors.ts';
import { didYouMean } from '../../../base/text/nearest.ts';
import type { Piece } from '../../../sql/splice/piece.ts';
import { rootData, type TemplateContext } from '../context.ts';
import { fail, within } from '../../origin/failure.ts';
import { standardFunctions } from '../functions/index.ts';
import type { FunctionTable, TemplateFunction } from '../functions/signature.ts';
import { parseTemplate } from '../syntax/parser.ts';
import { execute } from './nodes.ts';
import { Render, type Evaluation } from './run.ts';

/** Parses a template and evaluates it. `extra` adds to the standard functions, or replaces some. */
function* evaluation(
  source: SourceText,
  context: TemplateContext,
  extra: FunctionTable,
): Evaluation<Piece[]> {
  const template = parseTemplate(source.text);
  const functionNamed = (name: string, at?: number): TemplateFunction =>
    (Object.hasOwn(extra, name) ? extra[name] : standardFunctions.get(name)) ??
    fail(
      `function "${name}" not defined${didYouMean(name, [...standardFunctions.keys(), ...Object.keys(extra)])}`,
      at,
    );
  // As in Go, an unknown function fails even in a branch that is not taken.
  for (const [name, at] of template.functions) if (name !== 'and' && name !== 'or') functionNamed(name, at);

  const run = new Render(source, template, context, functionNamed);
  yield* execute(run, template.body, rootData(context));
  return run.output;
}

export function evaluateTemplate(
  source: SourceText,
  context: TemplateContext,
  extra: FunctionTable = {},
): Piece[] {
  const step = within(source, () => evaluation(source, context, extra).next());
  if (!step.done) throw new TypeError('an asynchronous function was given to a synchronous render');
  return step.value;
}

export async function evaluateTemplateAsync(
  source: SourceText,
  context: TemplateContext,
  extra: FunctionTable,
): Promise<Piece[]> {
  const steps = evaluation(source, context, extra);
  let step = within(source, () => steps.next());
  while (!step.done) {
    step = await step.value.then(
      (value) => within(source, () => steps.next(value)),
      (error: unknown) => within(source, () => steps.throw(error)),
    );
  }
  return step.value;
}
