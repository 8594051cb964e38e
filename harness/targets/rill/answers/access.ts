// Rill has no `access` resolver. The same rows come from asking it for each resource as the caller.
import { z } from 'zod';
import type { Result } from '../../../../src/base/index.ts';
import { accessResult, componentsOf, findValidResource, joinRowFilters } from '../../../../src/index.ts';
import { sightOfCanvas, typeName, guardedKinds } from '../../../../src/index.ts';
import type { Access, ProjectDefinition, Request } from '../../../../src/index.ts';
import { typeOf, type RillResource } from '../process/resources.ts';
import type { RillProcess } from '../process/rill-process.ts';
import { askResolver, attributesOf, refusal } from './ask-rill.ts';

const fields = z.array(z.union([z.string(), z.object({ name: z.string() }).transform(({ name }) => name)]));
const rowFilter = z.object({ conditionExpression: z.string().default(''), sql: z.string().default('') });

/** What a built metrics view or explore is made of. Rill leaves out the fields that the caller may not see. */
const built = z.object({
  dimensions: fields.default([]),
  measures: fields.default([]),
  metricsView: z.string().default(''),
  timeDimension: z.string().default(''),
  securityRules: z.array(z.object({ rowFilter: rowFilter.nullish() })).default([]),
});
const withState = z.object({ state: z.object({ validSpec: built.nullish() }) }).optional();
const resourceReply = z.object({ resource: z.object({ metricsView: withState, explore: withState }) });

type Built = z.output<typeof built>;

/** A resource as Rill gives it to its admin and to the caller. `seen` is undefined if the caller is denied. */
interface Fetched extends Omit<Access, 'sight'> {
  readonly whole: Built;
  readonly seen: Built | undefined;
}

export async function askAccess(
  rill: RillProcess,
  request: Request,
  resources: readonly RillResource[],
  project: ProjectDefinition,
): Promise<Result> {
  const fetched: Fetched[] = [];
  for (const resource of resources) {
    const kind = guardedKinds.find((each) => typeName(each) === typeOf(resource));
    if (!kind) continue;
    const whole = await fetchResource(rill, resource, { ...request, claims: { skipChecks: true } });
    const seen = await fetchResource(rill, resource, request);
    if (whole) fetched.push({ kind, name: resource.meta.name.name, whole, seen });
  }

  const views = await Promise.all(
    fetched
      .filter(({ kind }) => kind === 'metrics_view')
      .map(async (view) => ({
        name: view.name,
        time: view.whole.timeDimension,
        hidden: hiddenIn(view, view.whole.timeDimension),
        rowFilter: view.seen && (await renderRowFilter(rill, view.whole, request)),
      })),
  );
  function sightOf(resource: Fetched): Access['sight'] {
    const { kind, name, whole } = resource;
    const canvas = kind === 'canvas' ? findValidResource(project, kind, name) : undefined;
    if (canvas) return sightOfCanvas(componentsOf(project, canvas), views);
    const viewName = (kind === 'metrics_view' ? name : whole.metricsView).toLowerCase();
    const view = views.find((each) => each.name.toLowerCase() === viewName);
    return { hidden: hiddenIn(resource, view?.time), rowFilter: view?.rowFilter };
  }
  return accessResult(fetched.map((each) => ({ ...each, sight: each.seen && sightOf(each) })));
}

/** Gives undefined if Rill refuses, whether its policy denies the caller or cannot be applied to them. */
async function fetchResource(
  rill: RillProcess,
  { meta }: RillResource,
  request: Request,
): Promise<Built | undefined> {
  const query = new URLSearchParams({ 'name.kind': meta.name.kind, 'name.name': meta.name.name });
  const { signal } = request;
  const reply = await rill.call({
    route: `/resource?${query.toString()}`,
    attributes: attributesOf(request),
    signal,
  });
  if (reply.status !== 200) {
    const error = refusal(reply);
    // Neither a breakdown nor a refusal of the admin says anything of this caller's access.
    if (error.kind === 'unavailable' || request.claims?.skipChecks)
      throw rill.fault(`Rill did not give "${meta.name.name}": ${error.message}`);
    return undefined;
  }
  const resource = resourceReply.safeParse(reply.json).data?.resource;
  if (!resource) throw rill.fault(`Rill ${rill.version} gave an answer that Sluice cannot read`);
  return (resource.metricsView ?? resource.explore)?.state.validSpec ?? built.parse({});
}

/** Rill may leave the time dimension out of its list, but never refuses a query on it. */
function hiddenIn({ whole, seen }: Fetched, time: string | undefined): string[] {
  const visible = seen ? [time, ...seen.dimensions, ...seen.measures] : [];
  return [...whole.dimensions, ...whole.measures].filter((name) => !visible.includes(name));
}

/** No route gives a caller's row filter, so Rill is asked to render its rules and to evaluate their conditions. */
async function renderRowFilter(
  rill: RillProcess,
  view: Built,
  request: Request,
): Promise<string | undefined> {
  async function valueOf(resolver: string, properties: Request['properties']): Promise<unknown> {
    const said = await askResolver(rill, { ...request, resolver, properties });
    if ('error' in said) throw said.error;
    return said.result.rows[0]?.[0] ?? Object.values(said.untyped?.[0] ?? {})[0];
  }
  const filters: string[] = [];
  const rules = request.claims?.skipChecks ? [] : view.securityRules.flatMap((rule) => rule.rowFilter ?? []);
  for (const { conditionExpression: condition, sql } of rules) {
    if (condition && !(await valueOf('sql', { sql: `SELECT (${condition}\n) AS holds` }))) continue;
    filters.push(
      z
        .string()
        .catch('')
        .parse(await valueOf('text', { text: sql })),
    );
  }
  return joinRowFilters(filters);
}
