// Reports the values in filters that the engine refuses when Rill sends them.
import { SluiceError } from '../../base/errors.ts';
import { toText } from '../../base/values/json.ts';
import { type Expression, literal, type Scalar, sql } from '../../sql/tree.ts';
import { scan } from '../compile/scan.ts';
import { operandsOf, type Predicate, predicatesOf, usageOfPlan } from '../plan/plan.ts';
import type { DataReview } from './report.ts';

export async function reportValues(review: DataReview): Promise<void> {
  const { plan, scope, ask, report } = review;
  const predicates = [...usageOfPlan(plan).predicates, ...scope.rules.flatMap(predicatesOf)];
  await reportUnconvertedTexts(review, predicates);
  const converted = predicates.flatMap((predicate) =>
    operandsOf(predicate).flatMap((each) => ('original' in each ? comparison(predicate, each.original) : [])),
  );
  if (converted.length === 0) return;
  // Only the engine can tell, since it never reads a value in a condition that it has proved needless.
  await ask(plan, { ...scope, sendsOriginals: true }).catch((error: unknown) => {
    if (!(error instanceof SluiceError) || error.kind !== 'query') throw error;
    report('value-type', `the filter compares ${converted.join(', and ')}`);
  });
}

function comparison({ subject }: Predicate, value: Scalar | undefined): string {
  const field =
    'dimension' in subject
      ? `the ${subject.dimension.valueType.kind} field "${subject.dimension.name}"`
      : 'a field';
  return `${field} with ${typeof value === 'string' ? `the text '${value}'` : `the value ${toText(value ?? null)}`}`;
}

/** Looks for a text that fails Rill's query, because it is compared with a number or a boolean and is none. */
async function reportUnconvertedTexts(
  { scope, run, report }: DataReview,
  predicates: readonly Predicate[],
): Promise<void> {
  const { dialect, range } = scope;
  for (const predicate of predicates) {
    const { subject } = predicate;
    const value = operandsOf(predicate).find((each) => each.kind === 'value' && each.convertsText);
    if (value?.kind !== 'value' || !('dimension' in subject)) continue;
    const { unnest, sql: texts } = subject.dimension;
    // To look for a value in a list, the engine converts the value and not the list.
    if (subject.kind === 'dimension' && unnest && predicate.kind === 'in') continue;

    const fails = (text: Expression) =>
      sql`${text} IS NOT NULL AND ${dialect.rill.convertText?.(text, value.value) ?? text} IS NULL`;
    const rows = scan(scope, { side: { range }, items: () => [{ name: '__found', expression: literal(1) }] });
    const where = [...(rows.where ?? []), unnest ? dialect.anyElement(texts, fails) : fails(texts)];
    const found = await run({ ...rows, where, limit: 1 });
    if (found.rows.length > 0)
      report('value-type', `the filter compares ${comparison(predicate, value.value)}`);
  }
}
