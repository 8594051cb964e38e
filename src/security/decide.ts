import { type Place, SluiceError, type SourceText, type ErrorCode } from '../base/errors.ts';
import { sameName } from '../project/names.ts';
import type { SecurityRule } from '../project/resource.ts';
import { duckdbSyntax, type Syntax } from '../sql/syntax.ts';
import { significantTokens } from '../sql/tokens.ts';
import { renderSql, type TemplateContext } from '../templates/go/index.ts';
import type { Claims, TransitiveGrant } from './claims.ts';
import type { ConditionEvaluator } from './conditions.ts';

/** A metrics view or an API, as far as its policy is concerned. */
export interface GuardedResource {
  readonly kind: 'metrics_view' | 'api';
  readonly name: string;
  readonly place: Place;
  /** The rules are undefined when the resource has no `security` block. */
  readonly rules: readonly SecurityRule[] | undefined;
  readonly fields: readonly string[];
  /** The SQL syntax of the row filters. It is undefined for an API, which has no rows to filter. */
  readonly syntax: Syntax | undefined;
}

export interface PolicyContext {
  /** The templates' data, to which `.user` and `.self` are added for each decision. */
  readonly templates: TemplateContext;
  readonly evaluate: ConditionEvaluator;
  /** The fields of the guarded resource that a grant opens; undefined if it does not open the resource. */
  readonly opens: (grant: TransitiveGrant) => Promise<readonly string[] | undefined>;
}

export interface PolicyDecision {
  readonly rowFilters: readonly string[];
  /** The filters in Metrics SQL that come from the caller's extra rules. */
  readonly metricsFilters: readonly string[];
  readonly hiddenFields: readonly string[];
}

const unrestricted: PolicyDecision = { rowFilters: [], metricsFilters: [], hiddenFields: [] };

/** Applies a resource's rules and the caller's extra ones to the claims. A denial is thrown. */
export async function decidePolicy(
  guarded: GuardedResource,
  claims: Claims,
  policyContext: PolicyContext,
): Promise<PolicyDecision> {
  const { observer } = policyContext.templates;
  const report = (outcome: 'open' | 'skipped' | 'allowed' | 'denied', decision = unrestricted) => {
    const rowFilters = [...decision.rowFilters, ...decision.metricsFilters];
    const { hiddenFields } = decision;
    observer?.({ type: 'policy', resource: guarded.name, outcome, rowFilters, hiddenFields });
    return decision;
  };
  if (claims.skipChecks) return report('skipped');
  const extra = claims.rules ?? [];
  if (!guarded.rules && extra.length === 0) return report('open');

  const context = {
    ...policyContext.templates,
    user: claims.attributes ?? {},
    self: { kind: guarded.kind, name: guarded.name },
  };
  const rules = [...(guarded.rules ?? []), ...extra.filter((rule) => 'condition' in rule)];
  const reach = ({ place }: SecurityRule, applies: boolean) =>
    observer?.({ type: 'reached', what: 'rule', place, outcome: applies ? 'applied' : 'passed' });
  const applying = async (...types: SecurityRule['type'][]) => {
    const applied = [];
    for (const rule of rules.filter(({ type }) => types.includes(type))) {
      const applies = !rule.condition || (await holds(rule.condition, context, policyContext.evaluate));
      // A row filter that applies is reported later, because it may still render to nothing.
      if (!applies || rule.type !== 'row_filter') reach(rule, applies);
      if (applies) applied.push(rule);
    }
    return applied;
  };

  const verdicts = (await applying('access')).map((rule) => 'allow' in rule && rule.allow);
  // A token that is for certain resources opens what they need, and nothing else.
  const grants = extra.filter((rule) => rule.type === 'transitive_access');
  const opened = (await Promise.all(grants.map(policyContext.opens))).filter(
    (fields) => fields !== undefined,
  );
  if (grants.length > 0) verdicts.push(opened.length > 0);
  if (verdicts.includes(false) || (guarded.rules && !verdicts.includes(true))) {
    report('denied');
    const place = guarded.rules?.find((rule) => rule.type === 'access')?.place ?? guarded.place;
    throw new SluiceError('denied', 'action not allowed', { code: 'access_denied', place });
  }

  const { syntax } = guarded;
  if (!syntax) return report('allowed');
  const applied = await applying('field_access', 'row_filter');
  const hasFieldRules = rules.some((rule) => rule.type === 'field_access');
  const isGranted = (field: string) => grants.length === 0 || opened.some((fields) => fields.includes(field));
  return report('allowed', {
    rowFilters: applied.flatMap((rule) => {
      if (rule.type !== 'row_filter') return [];
      const filter = render(rule.sql, context, syntax);
      const filters = significantTokens(filter, syntax).length > 0;
      reach(rule, filters);
      return filters ? [filter] : [];
    }),
    metricsFilters: extra.flatMap((rule) => (rule.type === 'metrics_filter' ? [rule.sql] : [])),
    hiddenFields: guarded.fields.filter(
      (field) => !isGranted(field) || (hasFieldRules && !shows(field, applied)),
    ),
  });
}

/** A field shows if some rule allows it and none denies it. */
function shows(field: string, applied: readonly SecurityRule[]): boolean {
  const covers = (allow: boolean) =>
    applied.some(
      (rule) =>
        rule.type === 'field_access' &&
        rule.allow === allow &&
        (rule.fields === 'all' || rule.fields.some((name) => sameName(name, field))),
    );
  return covers(true) && !covers(false);
}

async function holds(
  condition: SourceText,
  context: TemplateContext,
  evaluate: ConditionEvaluator,
): Promise<boolean> {
  const rendered = render(condition, context, duckdbSyntax);
  try {
    return await evaluate(rendered);
  } catch (error) {
    throw policyError(error, condition, 'condition_failed', `cannot evaluate \`${rendered.trim()}\`: `);
  }
}

const unset = '<no value>';

function render(source: SourceText, context: TemplateContext, syntax: Syntax): string {
  try {
    const sql = renderSql(source, context, syntax);
    // Go prints a missing value as `<no value>`, which outside quotes is never valid SQL.
    const tokens = sql.includes(unset) ? significantTokens(sql, syntax) : [];
    if (tokens.some(({ offset }) => sql.startsWith(unset, offset)))
      throw new SluiceError(
        'request',
        `it reads an attribute or a variable that is not set: \`${sql.trim()}\``,
      );
    return sql;
  } catch (error) {
    throw policyError(error, source, 'policy_failed');
  }
}

/** A policy that cannot be applied lets nobody in. */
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
