import { sourceText } from '../../../base/errors.ts';
import { duckdbSyntax } from '../../../sql/syntax.ts';
import { systemClock } from '../../../time/clock.ts';
import { renderSql, renderText, type TemplateContext } from '../index.ts';

const clock = { ...systemClock, frozen: true, now: () => Date.UTC(2025, 5, 15, 12, 30) };

export const source = (template: string) => sourceText(template, { path: 'apis/a.yaml', line: 10 });

export function contextWith(context: Partial<TemplateContext> = {}): TemplateContext {
  return { environment: 'test', variables: {}, clock, ...context };
}

export function text(template: string, context?: Partial<TemplateContext>) {
  return renderText(source(template), contextWith(context));
}

export function sql(template: string, context?: Partial<TemplateContext>, syntax = duckdbSyntax) {
  return renderSql(source(template), contextWith(context), syntax);
}
