import {
  callsOf,
  callText,
  findValidResource,
  formatInstant,
  metricsSqlSyntax,
  templateMentions,
} from '../../../src/index.ts';
import type { Alert, Api, Mention, ProjectDefinition, TemplateContext } from '../../../src/index.ts';
import type { RowCondition } from './conditions.ts';
import { withReadsAsTables } from './fixture-reads.ts';
import { standInsFor, type SqlLanguage, type SqlTracer } from './sql/tracer.ts';
import type { TracedRelation } from './sql/traced-relation.ts';
import {
  takeBranches,
  tracerFor,
  withoutStandIns,
  languageOf,
  type AnalysisPass,
} from './column-analysis.ts';

const metricsSqlLanguage: SqlLanguage = {
  syntax: metricsSqlSyntax,
  capabilities: { parsedByDuckdb: false, subscriptReads: 'struct' },
};

export function withCalledApis(api: Api, project: ProjectDefinition): Api[] {
  const inner = callsOf(api).flatMap(
    (call) => findValidResource(project, 'api', callText(call, 'api')?.text ?? '') ?? [],
  );
  return [api, ...inner.flatMap((each) => withCalledApis(each, project))];
}

/** Whether the API works without the argument. An empty default does not count: it is usually there for escaping. */
export function isOptionalArgument({ isOptional, fallback }: Mention): boolean {
  return isOptional && fallback !== '';
}

/** Notes the columns that an API reads. `views` holds each view's dimensions, by its lower-case name. */
export async function analyzeApi(
  api: Api,
  views: Map<string, TracedRelation>,
  pass: AnalysisPass,
): Promise<void> {
  const { analysis } = pass;
  const apis = withCalledApis(api, pass.project);
  const calls = apis.flatMap(callsOf);
  const sources = calls.flatMap((call) => callText(call, 'sql') ?? []);
  const [args, attributes] = [standInsFor(sources, 'args'), standInsFor(sources, 'user')];
  const mentions = sources.flatMap(templateMentions).filter(({ root }) => root === 'args');

  const readAll = async (user: Readonly<Record<string, unknown>>, given = args.values) => {
    const filters: RowCondition[][] = [];
    for (const owner of apis)
      for (const call of callsOf(owner)) {
        const { tracer, relation } = await traceCall(call, owner, { user, args: given }, views, pass);
        for (const table of relation?.drivingTables ?? []) table.isDriving = true;
        filters.push(...tracer.filters);
      }
    return filters;
  };

  const anyone = { ...attributes.values, admin: false };
  const conditions = await readAll(anyone);
  analysis.args.set(api.name, new Map(args.bindings(conditions.flat())));
  for (const [name, test] of attributes.bindings(conditions.flat())) analysis.attributes.set(name, test);
  // The template's other branches may name other columns, so they are rendered too.
  const optional = mentions.filter(isOptionalArgument).map(({ name }) => name);
  const required = Object.entries(args.values).filter(([name]) => !optional.includes(name));
  await readAll(anyone, Object.fromEntries(required));
  for (const { name, literals } of mentions)
    for (const literal of literals) await readAll(anyone, { ...args.values, [name]: String(literal) });

  if (Object.keys(attributes.values).length === 0) analysis.filters.push(...withoutStandIns(conditions));
  else
    for (const user of pass.users)
      analysis.filtersByUser.get(user)?.push(...withoutStandIns(await readAll(user.attributes)));
}

/** Notes the columns that an alert reads. Only some rows should meet its filters, so they count as branches. */
export async function analyzeAlert(
  alert: Alert,
  views: Map<string, TracedRelation>,
  pass: AnalysisPass,
): Promise<void> {
  for (const call of callsOf(alert)) {
    const args = { execution_time: formatInstant(pass.templates.clock.now()) };
    const { tracer } = await traceCall(call, alert, { args }, views, pass);
    tracer.branches.push(...tracer.filters.map((whenTrue) => ({ whenTrue, whenFalse: [] })));
    takeBranches(tracer, pass);
  }
}

async function traceCall(
  call: Api['call'],
  owner: Api | Alert,
  data: Partial<TemplateContext>,
  views: Map<string, TracedRelation>,
  pass: AnalysisPass,
): Promise<{ tracer: SqlTracer; relation: TracedRelation | undefined }> {
  const connector = callText(call, 'connector')?.text ?? pass.project.olapConnector;
  const tracer =
    call.resolver === 'metrics_sql'
      ? tracerFor(pass, metricsSqlLanguage, views)
      : tracerFor(pass, languageOf(pass, connector));
  const sql = withReadsAsTables(tracer.render(callText(call, 'sql'), data), connector, owner, pass);
  return { tracer, relation: await tracer.query(sql) };
}
