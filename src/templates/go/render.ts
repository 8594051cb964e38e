import { reportOf } from '../../base/differences/register.ts';
import type { SourceText } from '../../base/errors.ts';
import { paste, spliceData, spliceSql, type Piece } from '../../sql/splice/index.ts';
import { metricsSqlSyntax, type Syntax } from '../../sql/syntax.ts';
import type { TemplateContext } from './context.ts';
import { evaluateTemplate, evaluateTemplateAsync } from './evaluate/start.ts';
import { define, text, type TemplateFunction } from './functions/signature.ts';
import { wellFormed } from './values/bytes.ts';
import { toGoValue } from './values/convert.ts';
import { print } from './values/print.ts';
import { piecesOf, stringOf } from '../origin/text.ts';
import { taint } from './values/taint.ts';

/** Renders a template as Rill does, with nothing escaped. For SQL, use `renderSql`. */
export function renderText(source: SourceText, context: TemplateContext): string {
  if (!source.text.includes('{{')) return source.text;
  return wellFormed(paste(evaluateTemplate(source, context)));
}

/** Renders SQL in which nothing derived from `.args` or `.user` changes the statement's shape. */
export function renderSql(source: SourceText, context: TemplateContext, syntax: Syntax): string {
  if (!source.text.includes('{{')) return source.text;
  return splice(evaluateTemplate(source, context), context, syntax);
}

/** Renders a model's SQL, in which a quote in `.partition` or `.state` does not end the string around it. */
export function renderModelSql(source: SourceText, context: TemplateContext, syntax: Syntax): string {
  if (!source.text.includes('{{') || isRaw(context.variables)) return renderText(source, context);
  const pieces = evaluateTemplate(source, { ...context, tracesRun: true });
  return wellFormed(
    spliceData(pieces, syntax, (place) => context.observer?.(reportOf('run-value-pasted', place))),
  );
}

/** Writes plain data as Go's `%v` does. */
export function printValue(data: unknown): string {
  return stringOf(print(toGoValue(data)));
}

/** Whether the project asks for values to be pasted as they are. */
export function isRaw(variables: TemplateContext['variables']): boolean {
  return variables['sluice.templates.raw']?.toLowerCase() === 'true';
}

/** Renders text that may call `queries`. Each takes Metrics SQL, into which values are spliced as in `renderSql`. */
export async function renderTextAsync(
  source: SourceText,
  context: TemplateContext,
  queries: Readonly<Record<string, (sql: string) => Promise<unknown>>>,
): Promise<string> {
  const functions = Object.entries(queries).map(([name, query]): [string, TemplateFunction] => [
    name,
    define([text], async ([sql], call) => {
      call.spend(stepsPerQuery);
      const place = call.place();
      const pieces = piecesOf(sql).map((piece) => ({ ...piece, locate: () => place }));
      const answer = toGoValue(await query(splice(pieces, context, metricsSqlSyntax)));
      return typeof sql === 'string' ? answer : taint(answer);
    }),
  ]);
  return wellFormed(paste(await evaluateTemplateAsync(source, context, Object.fromEntries(functions))));
}

const stepsPerQuery = 500;

function splice(pieces: readonly Piece[], { variables, observer }: TemplateContext, syntax: Syntax): string {
  return wellFormed(spliceSql(pieces, syntax, { raw: isRaw(variables), observer }));
}
