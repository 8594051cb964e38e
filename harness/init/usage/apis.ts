import { callsOf, callText, metricsSqlSyntax, soundOne, templateMentions } from '../../../src/index.ts';
import type { Api, Mention, ProjectDefinition, ResolverCall } from '../../../src/index.ts';
import type { Condition } from './condition.ts';
import { standInsFor } from './reader.ts';
import type { Relation } from './relation.ts';
import { readerFor, settled, syntaxOf, type Study } from './usage.ts';

/** An API and those that it calls. */
export function apisBehind(api: Api, project: ProjectDefinition): Api[] {
  const inner = callsOf(api).flatMap(
    (call) => soundOne(project, 'api', callText(call, 'api')?.text ?? '') ?? [],
  );
  return [api, ...inner.flatMap((each) => apisBehind(each, project))];
}

/** Whether the API does without the argument. An empty default is usually there only to escape it. */
export function isSwitch({ isOptional, fallback }: Mention): boolean {
  return isOptional && fallback !== '';
}

/** `views` holds each view's dimensions, by lower-case name. */
export async function studyApi(api: Api, views: Map<string, Relation>, study: Study): Promise<void> {
  const { usage } = study;
  const calls = apisBehind(api, study.project).flatMap(callsOf);
  const sources = calls.flatMap((call) => callText(call, 'sql') ?? []);
  const [args, attributes] = [standInsFor(sources, 'args'), standInsFor(sources, 'user')];
  const mentions = sources.flatMap(templateMentions).filter(({ root }) => root === 'args');

  const read = async (
    call: ResolverCall,
    data: { user: Readonly<Record<string, unknown>>; args: typeof args.values },
  ) => {
    const reader =
      call.resolver === 'metrics_sql'
        ? readerFor(study, metricsSqlSyntax, views)
        : readerFor(study, syntaxOf(study, callText(call, 'connector')?.text));
    const relation = await reader.query(reader.render(callText(call, 'sql'), data));
    for (const lead of relation?.leads ?? []) lead.leads = true;
    return reader.filters;
  };
  const readAll = async (user: Readonly<Record<string, unknown>>, given = args.values) => {
    const filters: Condition[][] = [];
    for (const call of calls) filters.push(...(await read(call, { user, args: given })));
    return filters;
  };

  const anyone = { ...attributes.values, admin: false };
  const conditions = await readAll(anyone);
  usage.args.set(api.name, new Map(args.bindings(conditions.flat())));
  for (const [name, test] of attributes.bindings(conditions.flat())) usage.attributes.set(name, test);
  // The other branches may name other columns.
  const optional = mentions.filter(isSwitch).map(({ name }) => name);
  await readAll(
    anyone,
    Object.fromEntries(Object.entries(args.values).filter(([name]) => !optional.includes(name))),
  );
  for (const { name, literals } of mentions)
    for (const literal of literals) await readAll(anyone, { ...args.values, [name]: String(literal) });

  if (Object.keys(attributes.values).length === 0) usage.filters.push(...settled(conditions));
  else
    for (const user of study.users) usage.byUser.get(user)?.push(...settled(await readAll(user.attributes)));
}
