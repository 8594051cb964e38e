// Finds what Rill would not answer as Sluice does, as far as the files of the APIs show it.
import { z } from 'zod';
import { formatKeys } from '../../base/files/positioned.ts';
import { appliesTo, reportOf, type DifferenceReport } from '../../base/differences/register.ts';
import type { Place, SourceText } from '../../base/errors.ts';
import { Decimal, isRecord } from '../../base/values/result.ts';
import { bracketGroups, siblingIndexes } from '../../sql/brackets.ts';
import { duckdbSyntax } from '../../sql/syntax.ts';
import { isKeyword, significantTokens, type Token } from '../../sql/tokens.ts';
import { templateMentions } from '../../templates/go/mentions.ts';
import type { YamlSection } from '../files/yaml-section.ts';
import { findValidResource } from '../lookup.ts';
import { firstRelativePath } from '../models/file-reads.ts';
import type { ResolverCall } from '../resource.ts';
import type { Api, ProjectDefinition } from '../resources.ts';
import { callsOf, callText, membersOf, templatesOf } from '../texts.ts';

type Report = DifferenceReport<Place>;

export const builtInApiNames = ['sql', 'metrics', 'metrics-sql'] as const;

/** The properties that Rill does not take from a file, nor from the caller of a built-in API. */
export const ignoredProperties = [
  ['limit', 'api-key-ignored'],
  ['time_zone', 'api-key-ignored'],
  ['additional_where', 'api-filter-ignored'],
  ['additional_time_range', 'api-filter-ignored'],
] as const;

const text = z.string('text').nullish();
const flag = z.boolean('true or false, with no quotes').nullish();
const bound = z.union([z.number(), z.bigint(), z.instanceof(Decimal)], 'a number').nullish();
const valueSchema = z.object({ type: text, minimum: bound, maximum: bound }, 'a mapping').nullish();
const parameterSchema = z.object(
  { name: text, in: text, description: text, required: flag, deprecated: flag, schema: valueSchema },
  'a mapping',
);
const parametersSchema = z.array(parameterSchema.nullable(), 'a list').nullish();

export function reportApiDifferences(api: Api, section: YamlSection): void {
  const letsAllIn = api.security?.every(
    (rule) => rule.type === 'access' && rule.allow && (rule.condition?.text ?? 'true') === 'true',
  );
  if (api.security && (api.security.length === 0 || !letsAllIn))
    section.differs('api-policy-ignored', ['security']);
  if (builtInApiNames.some((name) => name === api.name)) section.differs('built-in-name');
  for (const key of ['request_schema', 'response_schema'])
    if (exceedsOpenApi30(api.openapi?.[key])) section.differs('openapi-schema', ['openapi', key]);
  const parameters = api.openapi?.['parameters'];
  for (const { path, message } of parametersSchema.safeParse(parameters).error?.issues.slice(0, 1) ?? []) {
    const keys = ['openapi', 'parameters', ...path.filter((key) => typeof key !== 'symbol')];
    section.differs('wrong-type', keys, `"${formatKeys(keys)}" must be ${message}`);
  }
  const format = templatesOf(api)
    .flatMap(templateMentions)
    .find(({ root, name }) => root === 'args' && name === 'format');
  if (format) section.findings.warnings.push(reportOf('format-argument', format.place));
}

function exceedsOpenApi30(schema: unknown): boolean {
  if (!isRecord(schema)) return typeof schema === 'boolean';
  const { items, not, allOf, anyOf, oneOf, properties, $defs, additionalProperties: rest } = schema;
  const named = [properties, $defs].flatMap((each) => (isRecord(each) ? Object.values(each) : []));
  return (
    'exclusiveMinimum' in schema ||
    'exclusiveMaximum' in schema ||
    [items, not, allOf, anyOf, oneOf, named, isRecord(rest) ? rest : []].flat().some(exceedsOpenApi30)
  );
}

/** The statement's own ORDER BY, unless a limit or an offset follows it. */
function sortWithoutLimit(tokens: readonly Token[]): Token | undefined {
  const outermost = bracketGroups(tokens).map(([first]) => first);
  const last = outermost.findLast((token) => isKeyword(token, 'ORDER', 'LIMIT', 'OFFSET', 'FETCH'));
  return isKeyword(last, 'ORDER') ? last : undefined;
}

/** The reports on the `sql` of an API, or of a model's partitions or state, which runs on `driver`. */
export function sqlCallDifferences(sql: SourceText, driver: string): Report[] {
  const tokens = significantTokens(sql.text, duckdbSyntax);
  const last = tokens.at(-1);
  const pivot = tokens.find(
    (token, at) => isKeyword(token, 'PIVOT', 'PIVOT_WIDER') && lacksValues(tokens.slice(at + 1)),
  );
  // Rill takes one semicolon off the very end of the text, before it renders the template.
  const keepsSemicolon =
    last?.text === ';' &&
    significantTokens(sql.text.trim().replace(/;$/, ''), duckdbSyntax).at(-1)?.text === ';';
  const path = firstRelativePath(sql);
  const sort = sortWithoutLimit(tokens);
  return [
    ...(keepsSemicolon ? [reportOf('final-semicolon', sql.placeAt(last.offset))] : []),
    ...(pivot ? [reportOf('api-pivot', sql.placeAt(pivot.offset))] : []),
    ...(path ? [reportOf('relative-path', path)] : []),
    ...(sort ? [reportOf('druid-sql-order', sql.placeAt(sort.offset))] : []),
  ].filter(({ difference }) => appliesTo(difference, driver));
}

/** Whether the tokens after PIVOT have an ON column with no IN list. The form with FOR always has its lists. */
function lacksValues(tokens: readonly Token[]): boolean {
  if (tokens.some((token) => isKeyword(token, 'FOR'))) return false;
  let unlisted = 0;
  for (const index of siblingIndexes(tokens, -1)) {
    const token = tokens[index];
    if (isKeyword(token, 'USING', 'GROUP', 'ORDER', 'LIMIT')) break;
    if (isKeyword(token, 'ON') || token?.text === ',') unlisted++;
    if (isKeyword(token, 'IN')) unlisted--;
  }
  return unlisted > 0;
}

/** The reports on the APIs that a call reaches through others. `api` is the one whose body it is, if any. */
export function nestedApiDifferences(body: ResolverCall, project: ProjectDefinition, api?: Api): Report[] {
  const reports: Report[] = [];
  // Rill shares both of these among all the calls of one request.
  const reached = new Set<Api>();
  const fixedEarlier = new Set<string>();

  function visit(call: ResolverCall, place: Place, trail: readonly Api[], fixed: readonly string[]): void {
    const { api: name, args } = call.properties;
    if (call.resolver !== 'api') {
      const mentions = [callText(call, 'sql') ?? []].flat().flatMap(templateMentions);
      const stray = mentions.find(
        (each) => each.root === 'args' && fixedEarlier.has(each.name) && !fixed.includes(each.name),
      );
      if (stray) reports.push(reportOf('union-shares-arguments', place, `the argument "${stray.name}"`));
      return;
    }
    const inner = findValidResource(project, 'api', String(name));
    if (!inner || trail.includes(inner)) return;
    const subject = `the API "${inner.name}"`;
    if (reached.has(inner)) return void reports.push(reportOf('union-repeats-api', place, subject));
    reached.add(inner);
    if (inner.skipNestedSecurity && !api?.skipNestedSecurity)
      reports.push(reportOf('nested-skip-ignored', place, subject));
    const keys = isRecord(args) ? Object.keys(args) : [];
    for (const key of keys) fixedEarlier.add(key);
    for (const next of callsOf(inner)) visit(next, place, [...trail, inner], [...fixed, ...keys]);
  }

  for (const call of membersOf(body)) {
    const place = (call.texts?.['api'] ?? call.texts?.['sql'])?.placeAt(0) ?? api?.place;
    visit(call, place ?? { path: body.resolver, line: 1 }, api ? [api] : [], []);
  }
  return reports;
}
