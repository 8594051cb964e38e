// Warns where Sluice answers differently from Rill on purpose. The project reader warns of Sluice's additions.
import { reportOf } from '../base/differences/register.ts';
import type { Place } from '../base/errors.ts';
import { declaredView, unlessBroken } from '../dashboards/declared-view.ts';
import type { MetricsQuery } from '../metrics/query.ts';
import { lineageOf, picks, findValidResource } from '../project/lookup.ts';
import type { MetricsView } from '../project/metrics-view.ts';
import { inheritanceDifferences } from '../project/views/parent.ts';
import { duckdbSyntax } from '../sql/syntax.ts';
import { isKeyword, nameOf, significantTokens, type Token } from '../sql/tokens.ts';
import { offsetAt } from '../time/zone.ts';
import type { Inspection } from './inspection.ts';

const hourMs = 3_600_000;

/** A rollup's columns are not known here, so this goes by the dimensions that it lists. */
export function warnOfRollups(view: MetricsView, { differs }: Inspection): void {
  const filters = (view.security ?? []).flatMap((rule) => ('sql' in rule ? rule.sql.text : []));
  const words = filters
    .flatMap((text) => outsideSubqueries(significantTokens(text.replace(/\{\{.*?\}\}/gs, ' '), duckdbSyntax)))
    .map((token) => nameOf(token)?.toLowerCase());
  const filtered = view.dimensions.filter(({ column }) => column && words.includes(column.toLowerCase()));
  for (const { source, dimensions, place } of view.rollups) {
    const missing = filtered.find(
      ({ name }) => name !== view.timeseries && picks(dimensions, name) === false,
    );
    if (!missing) continue;
    const subject = `the rollup "${source.name}" does not list "${missing.name}"`;
    differs(reportOf('rollup-policy', place, subject));
  }
}

/** A name in a subquery is most likely a column of another table. */
function outsideSubqueries(tokens: readonly Token[]): Token[] {
  let depth = 0;
  return tokens.filter(({ text }, index) => {
    if (text === '(' && (depth > 0 || isKeyword(tokens[index + 1], 'SELECT', 'WITH', 'FROM'))) depth++;
    if (text === ')' && depth > 0) depth--;
    return depth === 0;
  });
}

export async function warnOfDroppedFields(view: MetricsView, inspection: Inspection): Promise<void> {
  const declared = view.parent && (await unlessBroken(declaredView(view.name, inspection)));
  if (declared)
    inheritanceDifferences(lineageOf(inspection.project, view), declared).forEach(inspection.differs);
}

export function warnOfQuery(query: MetricsQuery, place: Place, { project, differs }: Inspection): void {
  const view = findValidResource(project, 'metrics_view', query.view);
  if (!view) return;
  const lineage = lineageOf(project, view);
  if (query.rows && lineage.some(({ security }) => security?.some(({ type }) => type === 'field_access'))) {
    differs(reportOf('raw-rows', place));
  }
  const hasHourlyRollup = view.rollups.some(({ timeGrain }) => timeGrain === 'hour');
  if (
    hasHourlyRollup &&
    query.dimensions.some(({ floor }) => floor) &&
    hasPartialHourOffset(query.timeZone)
  ) {
    differs(reportOf('rollup-zone', place));
  }
}

function hasPartialHourOffset(zone: string | undefined): boolean {
  try {
    return zone !== undefined && offsetAt(Date.UTC(2025, 0), zone) % hourMs !== 0;
  } catch {
    return false;
  }
}
