// Renders and evaluates the templates of a policy. Whatever fails here denies the request.
import { reportOf } from '../base/differences/register.ts';
import { SluiceError, type SourceText, type ErrorCode } from '../base/errors.ts';
import type { Observer } from '../base/events.ts';
import { duckdbSyntax, type Syntax } from '../sql/syntax.ts';
import { significantTokens } from '../sql/tokens.ts';
import { renderSql, type TemplateContext } from '../templates/go/index.ts';
import { templateMentions } from '../templates/go/mentions.ts';
import type { ConditionEvaluator } from './conditions.ts';

export async function conditionHolds(
  condition: SourceText,
  context: TemplateContext,
  evaluate: ConditionEvaluator,
): Promise<boolean> {
  const rendered = renderPolicySql(condition, context, duckdbSyntax);
  try {
    return await evaluate(rendered, () =>
      context.observer?.(reportOf('condition-type', condition.placeAt(0))),
    );
  } catch (error) {
    throw policyError(error, condition, 'condition_failed', `cannot evaluate \`${rendered.trim()}\`: `);
  }
}

const unset = '<no value>';

export function renderPolicySql(source: SourceText, context: TemplateContext, syntax: Syntax): string {
  // Rendering warns only of a value that it had to escape or refuse, and here that is always an attribute.
  const observer: Observer | undefined =
    context.observer &&
    ((event) =>
      context.observer?.(event.type === 'warning' ? reportOf('pasted-attribute', event.place) : event));
  try {
    const sql = renderSql(source, { ...context, observer }, syntax);
    // Go prints a missing value as `<no value>`, which outside quotes is never valid SQL.
    const tokens = sql.includes(unset) ? significantTokens(sql, syntax) : [];
    if (tokens.some(({ offset }) => sql.startsWith(unset, offset))) {
      adviseOnAttributes(source, context);
      throw new SluiceError(
        'request',
        `it reads an attribute or a variable that is not set: \`${sql.trim()}\``,
      );
    }
    return sql;
  } catch (error) {
    throw policyError(error, source, 'policy_failed');
  }
}

function adviseOnAttributes(source: SourceText, { user = {}, observer }: TemplateContext): void {
  const read = templateMentions(source).flatMap(({ root, name }) => (root === 'user' ? name : []));
  const lacking = [...new Set(read)].filter((name) => (user[name] ?? null) === null);
  if (lacking.length === 0) return;
  const names = lacking.map((name) => `"${name}"`).join(' or ');
  const message = `The caller has no attribute ${names}, so the policy fails, as it does in Rill. Give the test a \`user\`, or set what is missing under \`claims.attributes\`.`;
  observer?.({ type: 'advice', message });
}

function policyError(error: unknown, source: SourceText, code: ErrorCode, doing = ''): unknown {
  if (!(error instanceof SluiceError) || error.kind === 'unavailable' || error.kind === 'aborted')
    return error;
  const place = error.place ?? source.placeAt(0);
  return new SluiceError('denied', `security policy: ${doing}${error.message}`, {
    code,
    place,
    cause: error,
  });
}
