import { driverOf, engineOfDriver, engines } from '../../../src/index.ts';
import type { ProjectDefinition, SqlParser, TemplateContext } from '../../../src/index.ts';
import type { ExternalSource } from '../1-sources/external-source.ts';
import type { PartitionsByModel } from '../1-sources/partitions.ts';
import type { TestUser } from './test-users.ts';
import type { Branch, RowCondition, TimeSpan, ValueCondition } from './conditions.ts';
import { SqlTracer, type SqlLanguage } from './sql/tracer.ts';
import type { TracedRelation } from './sql/traced-relation.ts';
import type { SourceTable } from './source-table.ts';
import { isStandIn } from './sql/traced-value.ts';

/** What a project's SQL needs from its external sources. Each inner list of conditions is for one row to meet. */
export interface ColumnAnalysis {
  /** The source tables, by lower-case name. */
  readonly tables: ReadonlyMap<string, SourceTable>;
  /** The filters of models, and of APIs that are the same for every user. */
  readonly filters: RowCondition[][];
  /** The conditions of the models' data tests, which every row must meet. */
  readonly invariants: RowCondition[];
  /** The conditions inside models, measures and dimensions, and the filters of alerts. */
  readonly branches: Branch[];
  readonly spans: TimeSpan[];
  readonly filtersByUser: Map<TestUser, RowCondition[][]>;
  /** The comparison that each user attribute takes part in, by the attribute's name. */
  readonly attributes: Map<string, ValueCondition>;
  /** The comparison that each argument takes part in, by the API's name and then the argument's. */
  readonly args: Map<string, Map<string, ValueCondition>>;
  /** The models whose SQL could not be followed. */
  readonly unreadModels: string[];
}

export interface AnalysisInput {
  readonly project: ProjectDefinition;
  readonly externals: ReadonlyMap<string, ExternalSource>;
  readonly parser: SqlParser;
  readonly templates: TemplateContext;
  readonly partitions: PartitionsByModel;
  readonly users: readonly TestUser[];
  /** Whether to pick a table for a column that several tables could hold. */
  readonly guessing: boolean;
}

export interface AnalysisPass extends AnalysisInput {
  readonly analysis: ColumnAnalysis;
  /** The columns of each table and model that has been read, by its lower-case name. */
  readonly relations: Map<string, TracedRelation>;
}

/** A warehouse's SQL is read with ClickHouse's rules for quotes, which are the nearest that Sluice has. */
const warehouseLanguage: SqlLanguage = {
  syntax: engines.clickhouse.syntax,
  capabilities: { parsedByDuckdb: false, subscriptReads: 'map' },
};

export function languageOf({ project }: AnalysisPass, connector: string | undefined): SqlLanguage {
  return engineOfDriver(driverOf(project, connector)) ?? warehouseLanguage;
}

export function tracerFor(pass: AnalysisPass, language: SqlLanguage, relations = pass.relations): SqlTracer {
  return new SqlTracer({ ...pass, language, table: (name) => relations.get(name.toLowerCase()) });
}

/** Moves the branches and spans that a tracer has met so far into the analysis. */
export function takeBranches(
  { branches, spans }: SqlTracer,
  { analysis }: AnalysisPass,
  isMeasured = false,
): void {
  // Two columns that a branch compares are equal in some rows only, where a join has them equal in all.
  const inOneRow = (conditions: readonly RowCondition[]) =>
    withoutStandIns([conditions])
      .flat()
      .map((each): RowCondition => (each.operator === 'joins' ? { ...each, operator: 'equals' } : each));
  for (const { whenTrue, whenFalse } of branches.splice(0))
    analysis.branches.push({ whenTrue: inOneRow(whenTrue), whenFalse: inOneRow(whenFalse), isMeasured });
  analysis.spans.push(...spans.splice(0));
}

/** Drops the conditions on values that only a caller or a run can give. */
export function withoutStandIns(filters: readonly (readonly RowCondition[])[]): RowCondition[][] {
  return filters
    .map((filter) => filter.filter((condition) => condition.other ?? !condition.values.some(isStandIn)))
    .filter((filter) => filter.length > 0);
}
