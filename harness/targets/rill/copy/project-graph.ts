// What each request depends on, so that Rill is given that and no more.
import { isRecord, type Result } from '../../../../src/base/index.ts';
import {
  allOf,
  callsOf,
  driverOf,
  engineOfConnector,
  guardedKinds,
  tablesRead,
} from '../../../../src/index.ts';
import type { ProjectDefinition, Resource } from '../../../../src/index.ts';
import { builtInApis, membersOf, resolverOnRill, textOf, type Call } from '../resolvers.ts';
import { partId, partsOf, type ProjectPart } from './project-parts.ts';

const listsTables = /\b(information_schema|duckdb_(tables|views|columns)|system\.\w+)\b|^\s*show\b/i;

export class ProjectGraph {
  readonly definition: ProjectDefinition;
  /** The text of each YAML and SQL file. */
  readonly texts: ReadonlyMap<string, string>;
  readonly #parts: Map<string, ProjectPart>;

  constructor(
    definition: ProjectDefinition,
    texts: ReadonlyMap<string, string>,
    fixtures: Readonly<Record<string, Result>>,
  ) {
    this.definition = definition;
    this.texts = texts;
    this.#parts = partsOf(definition, texts);
    for (const [name, fixture] of Object.entries(fixtures)) {
      const model = this.find('model', name) ?? { id: partId('model', name), name, paths: [] };
      this.#parts.set(model.id, { ...model, kind: 'model', text: '', fixture });
    }
  }

  /** A model is also found by the name of its table. */
  find(kind: Resource['kind'], name: string): ProjectPart | undefined {
    const own = this.#parts.get(partId(kind, name));
    if (own) return own;
    const models = kind === 'model' ? allOf(this.definition, 'model') : [];
    const writer = models.find(({ output }) => output.table.toLowerCase() === name.toLowerCase());
    return this.#parts.get(writer ? partId(kind, writer.name) : partId('unknown', name));
  }

  /** The connector of that name, by default the project's OLAP. It need not have a file. */
  connector(name = this.definition.olapConnector): ProjectPart {
    const id = partId('connector', name);
    return this.#parts.get(id) ?? { id, kind: 'connector', name, paths: [], text: '' };
  }

  driverOf(connector: string): string {
    return driverOf(this.definition, connector);
  }

  /** All that Rill needs to answer a call. Each part comes after those that it depends on. */
  neededBy(call: Call): ProjectPart[] {
    // Rill runs every migration, and any SQL may use what one defines.
    const migrations = [...this.#parts.values()].filter(({ kind }) => kind === 'migration');
    return this.withDependencies([...migrations, ...this.namedBy(call)], call.args);
  }

  /** These parts, each after all that it depends on. `args` are those that an API among them is called with. */
  withDependencies(roots: readonly ProjectPart[], args?: Call['args']): ProjectPart[] {
    const seen = new Set<string>();
    const ordered: ProjectPart[] = [];
    const visit = (part: ProjectPart): void => {
      if (seen.has(part.id)) return;
      seen.add(part.id);
      this.dependenciesOf(part, args).forEach(visit);
      ordered.push(part);
    };
    roots.forEach(visit);
    return ordered;
  }

  dependenciesOf(part: ProjectPart, args?: Call['args']): ProjectPart[] {
    const { kind, resource, fixture, text } = part;
    if (kind === 'connector') return [];
    if (fixture) return [this.connector(resource?.kind === 'model' ? resource.output.connector : undefined)];
    const found = resource
      ? [
          ...this.#declaredBy(resource, text),
          ...resource.reads.flatMap(
            (name) => this.find('model', name) ?? this.find('model', name.replace(/^.*\./, '')) ?? [],
          ),
          ...callsOf(resource).flatMap((call) => this.namedBy({ ...call, args })),
        ]
      : [this.connector(), ...this.#mentioned(text)];
    return found.filter(({ id }) => id !== part.id);
  }

  /** The parts that a call names itself. */
  namedBy(call: Call): ProjectPart[] {
    return membersOf(call).flatMap((member) => {
      // `builtin_sql` takes its properties from the arguments.
      const given = member.resolver === 'builtin_sql' ? (member.args ?? {}) : member.properties;
      const { connector, sql, api, args, path } = given;
      const named = typeof connector === 'string' ? connector : undefined;
      switch (resolverOnRill(member.resolver).reads) {
        case 'everything':
          return [...this.#parts.values()];
        case 'policies':
          return [...this.#parts.values()].filter(({ kind }) => guardedKinds.some((each) => each === kind));
        case 'alert':
          return this.find('alert', String(member.properties['alert'])) ?? [];
        case 'views':
          return this.#mentioned(this.#withVariables(member), ['metrics_view']);
        case 'files':
          return [this.connector(named ?? storeOf(String(path)))];
        case 'tables':
          return [this.connector(named), ...this.#modelsIn(String(sql), named, member)];
        case 'api': {
          const resolver = builtInApis.get(String(api));
          const properties = { ...member.args, ...(isRecord(args) ? args : {}) };
          return resolver ? this.namedBy({ resolver, properties }) : (this.find('api', String(api)) ?? []);
        }
        default:
          return [this.connector(named), ...this.#mentioned(textOf(member))];
      }
    });
  }

  /** What a resource depends on besides the tables and the calls that it has. */
  #declaredBy(resource: Resource, text: string): ProjectPart[] {
    switch (resource.kind) {
      case 'api':
        return [];
      case 'model': {
        const { input, output, stage, tests } = resource;
        return [input, output, stage, ...tests].flatMap((each) =>
          each?.connector ? this.connector(each.connector) : [],
        );
      }
      case 'metrics_view': {
        const parent = resource.parent && this.find('metrics_view', resource.parent.name);
        const sources = [resource, ...resource.rollups, ...resource.annotations].map(({ source }) => source);
        const connectors = sources.map((source) => this.connector(source?.connector));
        return [...connectors, ...(parent ? [parent] : []), ...this.#mentioned(text, ['theme'])];
      }
      default:
        return [
          this.connector(),
          ...('needs' in resource ? resource.needs : []).flatMap(
            ({ kind, name }) => this.find(kind, name) ?? [],
          ),
          ...this.#mentioned(text, ['metrics_view']),
        ];
    }
  }

  #modelsIn(sql: string, connector: string | undefined, call: Call): ProjectPart[] {
    if (listsTables.test(sql)) return [...this.#parts.values()].filter(({ kind }) => kind === 'model');
    const syntax = engineOfConnector(this.definition, connector)?.syntax;
    const isPlain = syntax && !sql.includes('{{');
    return this.#mentioned(isPlain ? tablesRead(sql, syntax).join(' ') : this.#withVariables(call), [
      'model',
    ]);
  }

  /** A template may take a name from a variable. */
  #withVariables(call: Call): string {
    const text = textOf(call);
    return text.includes('{{') ? [text, ...Object.values(this.definition.variables)].join('\n') : text;
  }

  /** The parts whose names are words in the text. One whose kind is unknown could be of any kind. */
  #mentioned(text: string, kinds?: readonly ProjectPart['kind'][]): ProjectPart[] {
    const spaced = (words: string) => ` ${words.toLowerCase().replace(/[^\p{L}\p{N}_]+/gu, ' ')} `;
    const words = spaced(text);
    return [...this.#parts.values()].filter(({ kind, name, resource }) => {
      if (kinds && kind !== 'unknown' && !kinds.includes(kind)) return false;
      return [name, resource?.kind === 'model' ? resource.output.table : name].some((each) =>
        words.includes(spaced(each)),
      );
    });
  }
}

/** The connector that a glob with none of its own would use. */
function storeOf(path: string): string {
  const scheme = /^(\w+):\/\//.exec(path)?.[1];
  return scheme === undefined ? 'local_file' : scheme.replace(/^gs$/, 'gcs');
}
