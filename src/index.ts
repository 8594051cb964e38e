// The one door through which the harness reaches the runtime. The package's own exports are a subset.

// Opening a project and asking it. Tests do this only through the built-in target.
export type { Request } from './catalog/request.ts';
export { isFullPath, type EngineServer, type Sandbox } from './connectors/sandbox.ts';
export { warnOnFailure } from './models/failure.ts';
export type { RefreshOptions, RefreshProgress } from './models/progress.ts';
export { resolverNames } from './resolvers/resolvers.ts';
export { openRuntime, type Runtime, type RuntimeOptions } from './runtime/runtime.ts';
export type { Claims, ExtraRule } from './security/claims.ts';

// The table of engines.
export { queryFolder, readDataFile } from './drivers/data-file.ts';
export { openScratchEngine } from './drivers/scratch-engine.ts';
export type { EngineCapabilities } from './engines/definition.ts';
export type { FixtureTable } from './engines/engine.ts';
export * from './engines/engines.ts';

// Reading a project without opening it.
export { checkProject } from './check/index.ts';
export { readDotEnv } from './project/dot-env.ts';
export * from './project/lookup.ts';
export type { MetricsView } from './project/metrics-view.ts';
export type { Model } from './project/model.ts';
export { readQuerySettings, settingNames } from './project/query-settings.ts';
export { readProject } from './project/read.ts';
export type { SecurityRule } from './project/resource.ts';
export { findResource, type Api, type ProjectDefinition, type Resource } from './project/resources.ts';
export { parseRule } from './project/security.ts';
export { callsOf, callText, scriptsOf, templatesOf } from './project/texts.ts';

// What a model reads from outside the project, and the fixtures that stand in for that.
export { attachReadOnly, confinedScript } from './engines/duckdb/statements/confine.ts';
export { withoutOutsideDatabases } from './engines/duckdb/statements/attachments.ts';
export { templateWithStandIns, type StandInContext } from './models/reads/template-stand-ins.ts';
export { fixtureFailure } from './models/fixtures.ts';
export { mayNameRead, standInTable } from './models/reads/fixture-names.ts';
export {
  fixturesOfRead,
  flavourOf,
  outsideReads,
  outsideTables,
  readsOfSql,
  type OutsideRead,
} from './models/reads/outside-reads.ts';
export { missingColumnsOf } from './engines/missing-columns.ts';
export { applyEdits, editsFor, readsIn } from './models/reads/sql-reads.ts';

// Dashboards, and the rows of the `access` resolver, which the Rill target makes from Rill's own answers.
export { accessResult, guardedKinds, type Access } from './dashboards/access-result.ts';
export { joinRowFilters, sightOfCanvas } from './dashboards/sight.ts';
export type { Alert, Canvas, Explore } from './project/dashboards/dashboard.ts';
export { componentsOf } from './project/dashboards/lookup.ts';
export { emailOf, signedIn } from './project/mock-users.ts';
export { securityRulesOf, typeName } from './project/resources.ts';

// The SQL and templates in a project's files, which `init`, coverage and mutation take apart.
export type { SqlParser } from './engines/duckdb/parser.ts';
export { closesBracket, closingBracket, skipBrackets, splitAtCommas } from './sql/brackets.ts';
export { duckdbSyntax, metricsSqlSyntax, quoteName, quoteString, type Syntax } from './sql/syntax.ts';
export { tablesRead } from './sql/table-references.ts';
export { isKeyword, nameOf, significantTokens, type Token } from './sql/tokens.ts';
export { renderSql, renderText, type TemplateContext } from './templates/go/index.ts';
export { standIn, templateMentions, type Mention } from './templates/go/mentions.ts';
export { lex as templateTokens } from './templates/go/syntax/lexer.ts';

// A connector's settings, which the Rill target writes out for a `live` one.
export { Redaction } from './connectors/redaction.ts';
export { renderProperties, settingsFromVariables, withRootCredentials } from './drivers/settings.ts';

// Time.
export { systemClock, type Clock } from './time/clock.ts';
export { parseGoDuration } from './time/duration.ts';
export { formatInstant, parseInstant } from './time/instant.ts';

// These load on demand, so that a test run never pays for them.
export const loadServer = () => import('./server/index.ts');
export const loadSqlParser = () => import('./engines/duckdb/parser.ts');
export { metricsSqlName } from './metrics/metrics-sql/reserved.ts';
