// What each request depends on, so that Rill is given that and no more.
import { posix } from 'node:path';
import { isRecord, type Result } from '../../../../src/base/index.ts';
import { callsOf, driverOf, engineOfConnector, tablesRead } from '../../../../src/index.ts';
import type { ProjectDefinition, Resource } from '../../../../src/index.ts';
import type { SessionSetup } from '../../target.ts';
import { builtInApis, membersOf, resolverOnRill, textOf, type Call } from '../resolvers.ts';

/** A resource, a fixture, or both. It may also be a file that Sluice cannot read, or a connector with no file. */
export interface ProjectPart {
  /** The same for as long as the kind and the name are. */
  readonly id: string;
  readonly kind: Resource['kind'] | 'unknown';
  readonly name: string;
  readonly paths: readonly string[];
  /** The text of its files, less the lines that are comments. */
  readonly text: string;
  /** Undefined unless Sluice can read it. Rill may still be able to. */
  readonly resource?: Resource | undefined;
  readonly fixture?: Result | undefined;
}

export const isDefinitionFile = (path: string): boolean => /\.(ya?ml|sql)$/.test(path);
export const isSettingsFile = (path: string): boolean => /^rill\.ya?ml$/.test(path);

export class ProjectGraph {
  readonly definition: ProjectDefinition;
  /** The text of each YAML and SQL file. */
  readonly texts: ReadonlyMap<string, string>;
  readonly #parts = new Map<string, ProjectPart>();
  /** A model is also found by the name of its table. */
  readonly #tables = new Map<string, string>();

  constructor(
    definition: ProjectDefinition,
    texts: ReadonlyMap<string, string>,
    fixtures: SessionSetup['fixtures'],
  ) {
    this.definition = definition;
    this.texts = texts;
    const unclaimed = new Set([...texts.keys()].filter((path) => !isSettingsFile(path)));
    const claim = (path = '') =>
      ['.yaml', '.yml', '.sql']
        .map((end) => withoutExtension(path) + end)
        .filter((each) => unclaimed.delete(each));

    for (const resource of definition.resources) {
      this.#add({ ...resource, resource }, claim(resource.place.path));
      if (resource.kind === 'model') this.#tables.set(resource.output.table.toLowerCase(), resource.name);
    }
    for (const broken of definition.broken) {
      const paths = broken.errors.flatMap(({ place }) => claim(place?.path));
      this.#add(
        broken,
        paths.length > 0 ? paths : claim([...unclaimed].find((path) => stemOf(path) === broken.name)),
      );
    }
    // These are ignored by Sluice, and it is for Rill to say whether it ignores them too.
    for (const path of unclaimed) this.#add({ kind: 'unknown', name: path }, claim(path));
    for (const [name, fixture] of Object.entries(fixtures)) {
      const model = this.find('model', name) ?? this.#add({ kind: 'model', name }, []);
      this.#parts.set(model.id, { ...model, kind: 'model', text: '', fixture });
    }
  }

  find(kind: Resource['kind'], name: string): ProjectPart | undefined {
    const byTable = kind === 'model' ? this.#tables.get(name.toLowerCase()) : undefined;
    const ids = [partId(kind, name), partId(kind, byTable ?? name), partId('unknown', name)];
    return ids.map((id) => this.#parts.get(id)).find(Boolean);
  }

  driverOf(connector: string): string {
    return driverOf(this.definition, connector);
  }

  /** The parts that these lead to, themselves included. Each comes after those that it depends on. */
  withDependencies(roots: readonly ProjectPart[], args?: Call['args']): ProjectPart[] {
    const [seen, ordered] = [new Set<string>(), [] as ProjectPart[]];
    const visit = (part: ProjectPart): void => {
      if (seen.has(part.id)) return;
      seen.add(part.id);
      this.dependenciesOf(part, args).forEach(visit);
      ordered.push(part);
    };
    roots.forEach(visit);
    return ordered;
  }

  neededBy(call: Call): ProjectPart[] {
    // Rill runs every migration, and any SQL may use what one defines.
    const migrations = [...this.#parts.values()].filter(({ kind }) => kind === 'migration');
    return this.withDependencies([...migrations, ...this.namedBy(call)], call.args);
  }

  dependenciesOf({ resource, fixture, text, id }: ProjectPart, args?: Call['args']): ProjectPart[] {
    if (fixture) return [this.connector(resource?.kind === 'model' ? resource.output.connector : undefined)];
    const named = (...kinds: string[]) => this.#mentioned(text, kinds).filter((part) => part.id !== id);
    if (!resource) return id.startsWith('connector/') ? [] : [this.connector(), ...named()];
    const reads = [
      ...resource.reads.flatMap(
        (name) => this.find('model', name.replace(/^.*\./, '')) ?? this.find('model', name) ?? [],
      ),
      ...callsOf(resource).flatMap((call) => this.namedBy({ ...call, args })),
    ].filter((part) => part.id !== id);
    switch (resource.kind) {
      case 'connector':
        return [];
      case 'api':
        return reads;
      case 'model': {
        const { input, output, stage, tests } = resource;
        const connectors = [input, output, stage, ...tests].flatMap((each) => each?.connector ?? []);
        return [...connectors.map((name) => this.connector(name)), ...reads];
      }
      case 'metrics_view': {
        const parent = resource.parent && this.find('metrics_view', resource.parent.name);
        const sources = [resource, ...resource.rollups, ...resource.annotations].map(({ source }) => source);
        const connectors = sources.flatMap((source) => (source ? this.connector(source.connector) : []));
        return [...connectors, ...(parent ? [parent] : []), ...reads, ...named('theme')];
      }
      default:
        return [...reads, ...named('metrics_view', 'explore', 'component', 'theme', 'api')];
    }
  }

  /** The parts that a call names itself. */
  namedBy(call: Call): ProjectPart[] {
    return membersOf(call).flatMap((member) => {
      const { connector, sql, api, args, path } = member.properties;
      const named = typeof connector === 'string' ? connector : undefined;
      switch (resolverOnRill(member.resolver).reads) {
        case 'everything':
          return [...this.#parts.values()];
        case 'views':
          return this.#mentioned(this.#withVariables(member), ['metrics_view']);
        case 'files':
          return [this.connector(named ?? storeOf(String(path)))];
        case 'tables': {
          const syntax = engineOfConnector(this.definition, named)?.syntax;
          const isPlain = typeof sql === 'string' && syntax && !sql.includes('{{');
          const words = isPlain ? tablesRead(sql, syntax).join(' ') : this.#withVariables(member);
          const kinds = ['model'];
          return [
            this.connector(named),
            ...this.#mentioned(listsTables.test(String(sql)) ? undefined : words, kinds),
          ];
        }
        case 'api': {
          const properties = { ...member.args, ...(isRecord(args) ? args : {}) };
          const resolver = builtInApis.get(String(api));
          const own = this.find('api', String(api));
          return [...(own ? [own] : []), ...(resolver ? this.namedBy({ resolver, properties }) : [])];
        }
        default:
          return this.#mentioned(textOf(member), []);
      }
    });
  }

  /** The connector of that name, by default the project's OLAP. It need not have a file. */
  connector(name = this.definition.olapConnector): ProjectPart {
    const id = partId('connector', name);
    return this.#parts.get(id) ?? { id, kind: 'connector', name, paths: [], text: '' };
  }

  /** A template may take a name from a variable. */
  #withVariables(call: Call): string {
    const text = textOf(call);
    return text.includes('{{') ? [text, ...Object.values(this.definition.variables)].join('\n') : text;
  }

  /** The parts of these kinds, or of any kind, whose names are words in the text. With no text, all of them. */
  #mentioned(text: string | undefined, kinds: readonly string[]): ProjectPart[] {
    const spaced = (words: string) => ` ${words.toLowerCase().replace(/[^\p{L}\p{N}_]+/gu, ' ')} `;
    const words = text === undefined ? undefined : spaced(text);
    return [...this.#parts.values()].filter(({ kind, name, resource }) => {
      const names = [name, ...(resource?.kind === 'model' ? [resource.output.table] : [])];
      const fits = kinds.length === 0 || kinds.includes(kind) || (kind === 'unknown' && words !== undefined);
      return fits && (words === undefined || names.some((each) => words.includes(spaced(each))));
    });
  }

  #add(
    { kind, name, resource }: Pick<ProjectPart, 'kind' | 'name' | 'resource'>,
    own: readonly string[],
  ): ProjectPart {
    const id = partId(kind, name);
    // Two files may claim one name, and Rill must see both to say so.
    const paths = [...(this.#parts.get(id)?.paths ?? []), ...own];
    const text = paths.map((path) => this.texts.get(path)?.replace(/^\s*(#|--(?!\s*@)).*$/gm, '')).join('\n');
    const part = { id, kind, name, resource, paths, text };
    this.#parts.set(id, part);
    return part;
  }
}

const listsTables = /\b(information_schema|duckdb_(tables|views|columns)|system\.\w+)\b|^\s*show\b/i;

function partId(kind: string, name: string): string {
  return `${kind}/${name.toLowerCase()}`;
}

function storeOf(path: string): string {
  const scheme = /^(\w+):\/\//.exec(path)?.[1];
  return scheme === undefined ? 'local_file' : scheme.replace(/^gs$/, 'gcs');
}

function withoutExtension(path: string): string {
  return path.replace(/\.\w+$/, '');
}

export function stemOf(path: string): string {
  return posix.basename(withoutExtension(path));
}
