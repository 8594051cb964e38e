// The one door through which the harness reaches the runtime. The package's own exports are a subset.
export { checkProject } from './check/index.ts';
export * from './drivers/data-file.ts';
export type { SqlParser } from './engines/duckdb/parser.ts';
export * from './base/errors.ts';
export type * from './base/events.ts';
export * from './base/files/encoding.ts';
export * from './base/files/limits.ts';
export * from './base/files/lines.ts';
export * from './base/files/positioned.ts';
export * from './base/files/validate.ts';
export * from './base/files/yaml-file.ts';
export * from './base/text/nearest.ts';
export { csvOf } from './base/output/csv.ts';
export * from './base/output/json.ts';
export * from './runtime/open-project.ts';
export type { MetricsView } from './project/metrics-view.ts';
export type { Model } from './project/model.ts';
export * from './project/read.ts';
export * from './project/lookup.ts';
export type { ResolverCall, SecurityRule } from './project/resource.ts';
export * from './project/resources.ts';
export { parseRule } from './project/security.ts';
export * from './project/texts.ts';
export { resolverNames } from './resolvers/resolvers.ts';
export type * from './catalog/request.ts';
export type * from './connectors/sandbox.ts';
export * from './runtime/runtime.ts';
export * from './project/dot-env.ts';
export type * from './security/claims.ts';
export {
  clickhouseSyntax,
  duckdbSyntax,
  metricsSqlSyntax,
  quoteName,
  quoteString,
  type Syntax,
} from './sql/syntax.ts';
export { isKeyword, nameOf, significantTokens, type Token } from './sql/tokens.ts';
export { renderSql, renderText, type TemplateContext } from './templates/go/index.ts';
export * from './templates/go/mentions.ts';
export { lex as templateTokens } from './templates/go/syntax/lexer.ts';
export { settingNames } from './project/query-settings.ts';
export * from './time/clock.ts';
export { parseGoDuration } from './time/duration.ts';
export { formatInstant, parseInstant } from './time/instant.ts';
export * from './base/values/decimal.ts';
export * from './base/values/json.ts';
export { inBatches } from './base/async/batches.ts';
export type * from './base/values/result.ts';
export * from './base/values/types.ts';
export type { RefreshProgress } from './models/progress.ts';

/** On demand, so that a test run never pays for it. */
export const loadServer = () => import('./server/index.ts');
export const loadSqlParser = () => import('./engines/duckdb/parser.ts');
export * from './engines/engines.ts';
