import { reportOf, type DifferenceId } from '../../base/differences/register.ts';
import type { SourceText } from '../../base/errors.ts';
import { anyOf } from '../../base/files/issues.ts';
import { valueAt } from '../../base/files/positioned.ts';
import { isRecord } from '../../base/values/result.ts';
import { sqlReads, type ProjectContext, type TableRead } from '../graph/table-reads.ts';
import type { ResolverCall } from '../resource.ts';
import { ignoredProperties, sqlCallDifferences } from './differences.ts';
import type { YamlSection } from '../files/yaml-section.ts';
import { analyseLeniently } from '../files/analyse-template.ts';
import type { TemplateAnalysis } from '../../templates/go/index.ts';

export interface CallDraft {
  readonly call: ResolverCall;
  readonly reads: readonly TableRead[];
}

/** The key that names each resolver, and the keys beside it that are its other properties. */
const companions = {
  sql: ['connector', 'limit'],
  metrics_sql: ['time_zone', 'additional_where', 'additional_time_range'],
  metrics: [],
  api: ['args'],
  glob: ['connector'],
  resource_status: [],
  union: [],
  dbview: ['ctx', 'placeholders', 'env_vars'],
} as const satisfies Record<string, readonly string[]>;

type ResolverKey = keyof typeof companions;

const resolverKeys = Object.keys(companions) as ResolverKey[];

/**
 * Reads the one resolver that `section` names, and leaves the section open for the caller to close.
 * `analysis` is that of its `sql`, if made already.
 */
export function readResolverCall(
  section: YamlSection,
  project: ProjectContext,
  analysis?: TemplateAnalysis,
): CallDraft | undefined {
  const [resolver, ...others] = resolverKeys.filter((key) => section.has(key));
  for (const other of others) section.fail(`"${other}" cannot stand beside "${resolver}"; keep one`, other);
  const own: readonly string[] = resolver ? companions[resolver] : [];
  for (const key of ['connector', 'args']) {
    if (section.has(key) && resolver && !own.includes(key))
      section.warn(`"${key}" has no effect on ${resolver}`, key);
  }
  if (!resolver) {
    section.lacks(`one of ${anyOf(resolverKeys)} is required`);
    return undefined;
  }
  if (resolver === 'union') return readUnion(section, project);
  for (const [key, id] of ignoredProperties)
    if (own.includes(key) && section.has(key)) section.differs(id, [key]);

  const { properties, texts } = gather([
    ...own.map((key) => ({ section, key, as: key })),
    ...body(section, resolver),
  ]);
  const call = { resolver, properties, texts, place: section.place(resolver) };
  return { call, reads: inspect(call, section, project, analysis) };
}

interface Property {
  readonly section: YamlSection;
  readonly key: string;
  readonly as: string;
}

function body(section: YamlSection, resolver: Exclude<ResolverKey, 'union'>): Property[] {
  const value = section.raw(resolver);
  if (resolver === 'resource_status' && value === true) {
    section.differs('wrong-type', [resolver], `"${resolver}" must be a mapping`);
    return [];
  }
  if (resolver === 'metrics' || resolver === 'resource_status' || (resolver === 'glob' && isRecord(value))) {
    const block = section.mapping(resolver);
    if (resolver === 'glob' && !block?.has('path')) section.fail('a glob needs "path"', resolver);
    return propertiesIn(block);
  }
  if (section.text(resolver) === undefined) return [];
  const as = resolver === 'glob' ? 'path' : resolver === 'metrics_sql' ? 'sql' : resolver;
  return [{ section, key: resolver, as }];
}

function propertiesIn(block: YamlSection | undefined): Property[] {
  return block?.keys().map((key) => ({ section: block, key, as: key })) ?? [];
}

function gather(wanted: readonly Property[]): Pick<ResolverCall, 'properties' | 'texts'> {
  const present = wanted.filter(({ section, key }) => section.has(key));
  const values = present.map(({ section, key, as }) => [as, section.setting(key)] as const);
  const texts = present.flatMap(({ section, key, as }): [string, SourceText][] => {
    const text = typeof section.setting(key) === 'string' ? section.sourceText(key) : undefined;
    return text ? [[as, text]] : [];
  });
  return { properties: Object.fromEntries(values), texts: Object.fromEntries(texts) };
}

/** Each member is written as an API's body is, or as the resolver's own `name` and `properties`. */
function readUnion(section: YamlSection, project: ProjectContext): CallDraft {
  const list = isRecord(section.raw('union')) ? section.at('union') : undefined;
  const members = (list ? list.items('resolvers') : section.items('union')).flatMap(([item]) => {
    if (list || item.has('name')) item.differs('union-member-by-name');
    const member = item.has('name') ? readNamedCall(item, project) : readResolverCall(item, project);
    item.close();
    return member ?? [];
  });
  list?.close();
  if (section.findings.errors.length === 0 && members.length === 0) section.fail('"union" is empty', 'union');
  const resolvers = members.map(({ call }) => ({ name: call.resolver, properties: call.properties }));
  const texts = members.flatMap(({ call }, at) =>
    Object.entries(call.texts ?? {}).map(([key, text]) => [`${at}.${key}`, text] as const),
  );
  const place = section.place('union');
  const union = { resolver: 'union', properties: { resolvers }, texts: Object.fromEntries(texts), place };
  return { call: union, reads: members.flatMap(({ reads }) => reads) };
}

function readNamedCall(item: YamlSection, project: ProjectContext): CallDraft {
  const block = item.mapping('properties');
  const gathered = gather(propertiesIn(block));
  const call = { resolver: item.text('name') ?? '', ...gathered, place: item.place() };
  return { call, reads: inspect(call, item, project) };
}

/** Checks the call's templates, warns of what Rill lacks, and gives the tables that it reads. */
function inspect(
  call: ResolverCall,
  section: YamlSection,
  project: ProjectContext,
  known?: TemplateAnalysis,
): TableRead[] {
  const { sql, connector } = call.texts ?? {};
  const analysis = sql && (known ?? analyseLeniently(sql, section.findings));
  const addition = additionUsed(call);
  if (addition) section.findings.warnings.push(reportOf(addition, call.place ?? section.place()));
  if (call.resolver !== 'sql' || !sql) return [];
  section.findings.warnings.push(
    ...sqlCallDifferences(sql, project.driverOf(connector?.text ?? project.ownOlapConnector)),
  );
  return sqlReads(sql, project.driverOf(connector?.text ?? project.olapConnector), analysis);
}

/** The difference that a call meets by using what only Sluice has. */
export function additionUsed({ resolver, properties }: ResolverCall): DifferenceId | undefined {
  const { path, connector, dimensions } = properties;
  if (resolver === 'dbview') return 'dbview-api';
  if (resolver === 'glob' && !connector && typeof path === 'string' && !/:\/\/|^\{\{/.test(path))
    return 'local-glob';
  const hasAuto = resolver === 'metrics' && Array.isArray(dimensions) && dimensions.some(hasAutoGrain);
  return hasAuto ? 'additions' : undefined;
}

function hasAutoGrain(dimension: unknown): boolean {
  return valueAt(dimension, ['compute', 'time_floor', 'grain']) === 'auto';
}
