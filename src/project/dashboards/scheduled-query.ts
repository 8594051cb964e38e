// Reads what an alert or a report asks: a resolver under `data`, or a request to Rill's query service under `query`.
import type { Place } from '../../base/errors.ts';
import { valueAt, type PropertyPath } from '../../base/files/positioned.ts';
import { isRecord } from '../../base/values/result.ts';
import { readResolverCall, type CallDraft } from '../apis/read-resolver-call.ts';
import type { YamlSection } from '../files/yaml-section.ts';
import type { ProjectContext } from '../graph/table-reads.ts';
import type { ResolverCall } from '../resource.ts';
import { membersOf } from '../texts.ts';
import type { Alert, FieldUse, NameUse, Need } from './dashboard.ts';

type Question = CallDraft & Pick<Alert, 'query' | 'needs'>;

/** Reads `data` or else `query`, and closes both. */
export function readScheduledQuery(
  section: YamlSection,
  query: YamlSection,
  project: ProjectContext,
): Question | undefined {
  const data = section.mapping('data')?.ignoringUnknownKeys();
  if (!section.has('data') && !query.has('name')) section.lacks('"data" or "query.name" is required');
  query.mapping('args');
  const question = data ? readData(data, project) : readQuery(query);
  query.close(['name', 'args', 'args_json']);
  return question;
}

function readData(data: YamlSection, project: ProjectContext): Question | undefined {
  if (data.mapping('ai')) {
    const call = { resolver: 'ai', properties: {}, place: data.place('ai') };
    return { call, reads: [], needs: [], query: undefined };
  }
  const draft = readResolverCall(data, project);
  data.close();
  if (!draft) return undefined;
  return { ...draft, query: undefined, needs: membersOf(draft.call).flatMap((call) => needsOf(call, data)) };
}

function needsOf({ resolver, properties, texts }: ResolverCall, data: YamlSection): Need[] {
  if (resolver !== 'metrics' && resolver !== 'api') return [];
  const kind = resolver === 'api' ? 'api' : 'metrics_view';
  const [name, place] = [properties[kind], texts?.[kind]?.placeAt(0) ?? data.place()];
  if (typeof name === 'string') return [{ kind, name, place }];
  data.fail(`"${resolver}" needs "${kind}"`, resolver);
  return [];
}

function readQuery(query: YamlSection): Question | undefined {
  const name = query.text('name');
  const isJson = query.has('args_json');
  const args = isJson ? query.parsed('args_json', (text): unknown => JSON.parse(text)) : query.raw('args');
  if (name === undefined) return undefined;
  const json = JSON.stringify(args ?? {}, (_, value: unknown) =>
    typeof value === 'bigint' ? Number(value) : value,
  );
  const properties = { query_name: name, query_args_json: json };
  return {
    call: { resolver: 'legacy_metrics', properties, place: query.place() },
    reads: [],
    needs: [],
    query: namesInRequest(args, (keys) => (isJson ? query.place('args_json') : query.place('args', ...keys))),
  };
}

/** What the text at a path of a request names. A path is in snake case, and leaves out the indexes of lists. */
const roles: readonly (readonly [path: RegExp, role: FieldUse['role'] | 'view'])[] = [
  [/^metrics_view(_name)?$/, 'view'],
  [/^(dimensions?\.name|dimension_name)$|\.(dimension|time_dimension)$/, 'dimension'],
  [/^(measures\.name|measure_names|comparison_measures)$|\.(measure|subquery\.measures)$/, 'measure'],
  [/^sort\.name$|\.ident$/, 'field'],
];

/** Finds the view and the fields in a request of any of the service's queries, less the names that it coins. */
function namesInRequest(request: unknown, placeOf: (keys: PropertyPath) => Place): Alert['query'] {
  let view: NameUse | undefined;
  const fields: FieldUse[] = [];
  const coined = new Set<unknown>();

  function visit(keys: PropertyPath): void {
    const value = valueAt(request, keys);
    const path = keys
      .filter((key) => typeof key === 'string')
      .join('.')
      .replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
    if (Array.isArray(value)) for (const index of value.keys()) visit([...keys, index]);
    if (isRecord(value)) {
      const isComputed =
        path === 'measures' && Object.keys(value).some((key) => !/^(name|filter)$/.test(key));
      coined.add(isComputed ? value['name'] : value['alias']);
      for (const key of Object.keys(value)) visit([...keys, key]);
    }
    const role = roles.find(([pattern]) => pattern.test(path))?.[1];
    if (typeof value !== 'string' || value === '' || !role) return;
    if (role === 'view') view = { name: value, place: placeOf(keys) };
    else fields.push({ name: value, role, place: placeOf(keys) });
  }

  visit([]);
  return { view, fields: fields.filter(({ name }) => !coined.has(name)) };
}
