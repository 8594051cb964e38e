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
    if (tokens.length > 0) warnOfQuotedAttribute(source, tokens, context);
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
  const message = `The caller has no attribute ${names}, so the policy fails, as it does in Rill.`;
  const inTest = 'Give the test a `user`, or set what is missing under `claims.attributes`.';
  observer?.({ type: 'advice', message, inTest });
}

/** Inside quotes, a missing attribute is no error. It is a text that equals nothing, and differs from everything. */
function warnOfQuotedAttribute(
  source: SourceText,
  tokens: readonly { readonly text: string }[],
  { user = {}, observer }: TemplateContext,
): void {
  const isNegated = tokens.some(
    ({ text }, at) =>
      text.includes(unset) &&
      [...tokens.slice(Math.max(at - 3, 0), at), ...tokens.slice(at + 1, at + 2)].some((near) =>
        /^(!=|<>|not)$/i.test(near.text),
      ),
  );
  // An anonymous caller lacks attributes on purpose, and so may a signed-in user who is to see nothing.
  const isSignedIn = ['email', 'admin', 'groups'].every((name) => name in user);
  if (Object.keys(user).length === 0 || (isSignedIn && !isNegated)) return;
  const mentions = templateMentions(source).filter(({ root }) => root === 'user');
  const optional = mentions.filter(({ isOptional }) => isOptional).map(({ name }) => name);
  const lacking = mentions.find(({ name }) => !(name in user) && !optional.includes(name));
  if (!lacking) return;
  const effect = isNegated ? 'differs from every value, so the comparison holds' : 'matches no value';
  const message = `the caller has no attribute "${lacking.name}", so the policy reads it as the text '${unset}', which ${effect}. Give the attribute a value, or null if it is meant to be missing.`;
  observer?.({ type: 'warning', message, place: lacking.place });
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
