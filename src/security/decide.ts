import { reportOf, type DifferenceReport } from '../base/differences/register.ts';
import { type Place, SluiceError } from '../base/errors.ts';
import type { SecurityRule } from '../project/resource.ts';
import { typeName } from '../project/resources.ts';
import type { Syntax } from '../sql/syntax.ts';
import { significantTokens } from '../sql/tokens.ts';
import type { TemplateContext } from '../templates/go/index.ts';
import type { Claims, Opening } from './claims.ts';
import type { ConditionEvaluator } from './conditions.ts';
import { decideFields, type FieldAccess } from './field-access.ts';
import { filterFault } from './filter-faults.ts';
import { conditionHolds, renderPolicySql } from './templates.ts';

/** A metrics view, a dashboard or an API, as far as its policy is concerned. */
export interface GuardedResource {
  readonly kind: 'metrics_view' | 'api' | 'explore' | 'canvas';
  readonly name: string;
  readonly place: Place;
  /** The rules are undefined when the resource has no `security` block. */
  readonly rules: readonly SecurityRule[] | undefined;
  /** Where its `security` block is, if that has no `access`. */
  readonly lacksAccessAt?: Place | undefined;
  /** The fields that a rule can hide. */
  readonly fields: readonly string[];
  /** The SQL syntax of the row filters. It is undefined for a dashboard or an API, which has no rows to filter. */
  readonly syntax: Syntax | undefined;
}

/** The parts of the project that are needed to apply a policy to a caller. */
export interface PolicyContext {
  /** The templates' data, to which `.user` and `.self` are added for each decision. */
  readonly templates: TemplateContext;
  readonly evaluate: ConditionEvaluator;
  /** What the caller's transitive grants open of the resource. It is undefined if the caller has none. */
  readonly openings: readonly Opening[] | undefined;
}

/** What a caller who is let in may see. */
export interface PolicyDecision extends FieldAccess {
  readonly rowFilters: readonly string[];
  /** The filters in Metrics SQL that come from the caller's extra rules. */
  readonly metricsFilters: readonly string[];
  /** The reports on row filters that break Rill's SQL. They concern only a request that reads rows. */
  readonly filterFaults: readonly DifferenceReport[];
}

const unrestricted: PolicyDecision = {
  rowFilters: [],
  metricsFilters: [],
  filterFaults: [],
  hiddenFields: [],
  disputedFields: new Map(),
};

/** Applies a resource's rules and the caller's extra ones to the claims. A denial is thrown. */
export async function decidePolicy(
  guarded: GuardedResource,
  claims: Claims,
  { templates, evaluate, openings }: PolicyContext,
): Promise<PolicyDecision> {
  const { observer } = templates;
  const report = (outcome: 'open' | 'skipped' | 'allowed' | 'denied', decision = unrestricted) => {
    const rowFilters = [...decision.rowFilters, ...decision.metricsFilters];
    const { hiddenFields } = decision;
    observer?.({ type: 'policy', resource: guarded.name, outcome, rowFilters, hiddenFields });
    return decision;
  };
  if (claims.skipChecks) return report('skipped');
  const extra = claims.rules ?? [];
  if (!guarded.rules && extra.length === 0) return report('open');

  const rules = [...extra.filter((rule) => 'condition' in rule), ...(guarded.rules ?? [])];
  // A rule that tests for the kind's short name would stop guarding if it were given Rill's long one.
  const shortKindRule = rules.find((rule) => testsKind(rule, guarded.kind));
  if (shortKindRule) observer?.(reportOf('short-kind', shortKindRule.place));
  const kind = shortKindRule ? guarded.kind : `rill.runtime.v1.${typeName(guarded.kind)}`;
  const context = { ...templates, user: claims.attributes ?? {}, self: { kind, name: guarded.name } };
  const applying = async <Type extends SecurityRule['type']>(type: Type) => {
    const applied = [];
    for (const rule of rules.filter((each): each is SecurityRule & { type: Type } => each.type === type)) {
      const applies = !rule.condition || (await conditionHolds(rule.condition, context, evaluate));
      // A row filter that applies is reported later, because it may still render to nothing.
      if (!applies || type !== 'row_filter') reach(rule, applies, context);
      if (applies) applied.push(rule);
    }
    return applied;
  };

  const verdicts = (await applying('access')).map((rule) => rule.allow);
  // A token that is for certain resources opens what they need, and nothing else.
  if (openings) verdicts.push(openings.length > 0);
  if (verdicts.includes(false) || (guarded.rules && !verdicts.includes(true))) {
    report('denied');
    const place = guarded.rules?.find((rule) => rule.type === 'access')?.place ?? guarded.place;
    throw new SluiceError('denied', 'action not allowed', { code: 'access_denied', place });
  }
  if (guarded.lacksAccessAt) observer?.(reportOf('policy-no-access', guarded.lacksAccessAt));

  const { syntax } = guarded;
  if (!syntax) return report('allowed');
  const hasFieldRules = rules.some((rule) => rule.type === 'field_access');
  const fieldRules = hasFieldRules ? await applying('field_access') : undefined;
  return report('allowed', {
    ...decideFields(guarded.fields, fieldRules, openings ?? []),
    ...renderRowFilters(await applying('row_filter'), context, syntax),
    metricsFilters: extra.flatMap((rule) => (rule.type === 'metrics_filter' ? [rule.sql] : [])),
  });
}

function testsKind(rule: SecurityRule, kind: string): boolean {
  const text = `${rule.condition?.text} ${'sql' in rule ? rule.sql.text : ''}`;
  return text.includes('.self.kind') && (text.includes(`"${kind}"`) || text.includes(`'${kind}'`));
}

function renderRowFilters(
  rules: readonly Extract<SecurityRule, { type: 'row_filter' }>[],
  context: TemplateContext,
  syntax: Syntax,
): Pick<PolicyDecision, 'rowFilters' | 'filterFaults'> {
  const rowFilters: string[] = [];
  const filterFaults: DifferenceReport[] = [];
  for (const rule of rules) {
    const filter = renderPolicySql(rule.sql, context, syntax);
    const fault = filterFault(filter, syntax, rowFilters.length === 0);
    if (fault) filterFaults.push(reportOf(fault, rule.place));
    const filters = significantTokens(filter, syntax).length > 0;
    reach(rule, filters, context);
    if (filters) rowFilters.push(filter);
  }
  return { rowFilters, filterFaults };
}

function reach({ place }: SecurityRule, applies: boolean, { observer }: TemplateContext): void {
  observer?.({ type: 'reached', what: 'rule', place, outcome: applies ? 'applied' : 'passed' });
}
