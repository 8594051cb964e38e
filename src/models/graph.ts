import type { Model } from '../project/model.ts';
import { findResource, type ProjectDefinition } from '../project/resources.ts';
import { quoteName, type Syntax } from '../sql/syntax.ts';
import { tablesRead } from '../sql/table-references.ts';
import { nameOf, tokenize } from '../sql/tokens.ts';
import type { FixtureRows, FixtureTables, TableLocation } from './fixtures.ts';
import { rebuildTableName } from './ledger.ts';
import { sameName } from '../project/names.ts';
import { mayNameRead } from './reads/fixture-names.ts';
import { fixturesOfRead, outsideReads, type OutsideRead } from './reads/outside-reads.ts';

/** A model, a fixture or both. With a fixture, neither the model nor what it reads is built. */
export type ModelNode =
  | { readonly name: string; readonly fixture: FixtureRows; readonly model: Model | undefined }
  | { readonly name: string; readonly fixture?: undefined; readonly model: Model };

/** A project's models, with the fixtures laid over them. */
export class ModelGraph {
  readonly models: readonly Model[];
  readonly #definition: ProjectDefinition;
  readonly #fixtures: FixtureTables;
  readonly #byName = new Map<string, Model>();
  readonly #environment: string;
  readonly #outsideReads = new Map<Model, OutsideRead[]>();

  constructor(definition: ProjectDefinition, environment: string, fixtures: FixtureTables) {
    this.#environment = environment;
    this.#definition = definition;
    this.#fixtures = fixtures;
    this.models = definition.resources.filter((resource) => resource.kind === 'model');
    for (const model of this.models) this.#byName.set((model.plainName ?? model.name).toLowerCase(), model);
    for (const model of this.models) this.#byName.set(model.output.table.toLowerCase(), model);
    for (const model of this.models) this.#byName.set(model.name.toLowerCase(), model);
  }

  /** Finds a node by its model's name or its table's. A model that does not parse is not found. */
  find(name: string): ModelNode | undefined {
    const model = this.#byName.get(name.toLowerCase());
    const fixture =
      this.#fixtures.find(model?.name ?? name) ??
      (model &&
        (this.#fixtures.find(model.plainName ?? model.name) ?? this.#fixtures.find(model.output.table)));
    if (fixture) return { name: model?.name ?? fixture.name, fixture, model };
    return model ? { name: model.name, model } : this.#findQualified(name);
  }

  /** In a test, a connector's `database` is the test's own, so a fixture is also `database.name`. */
  #findQualified(name: string): ModelNode | undefined {
    const [, database, table] = /^([^.]+)\.([^.]+)$/.exec(name) ?? [];
    const node = table === undefined ? undefined : this.find(table);
    const isOwn = this.#definition.resources.some(
      (each) => each.kind === 'connector' && each.settings.database === database,
    );
    return isOwn && node?.fixture ? node : undefined;
  }

  /** Like `find`, but throws the error of a model that does not parse. */
  require(name: string): ModelNode | undefined {
    const node = this.find(name);
    if (!node?.fixture) findResource(this.#definition, 'model', name);
    return node;
  }

  /** @param reader the connector on which a fixture without a model is loaded */
  locate({ name, model }: ModelNode, reader = this.#definition.olapConnector): TableLocation {
    return model
      ? { connector: model.output.connector, table: model.output.table }
      : { connector: reader, table: name };
  }

  /** Rill calls the table of a model in a namespace `"namespace:name"`. Here it has the model's plain name. */
  withOwnTableNames(sql: string, syntax: Syntax): string {
    const renamed = this.models.flatMap(({ output }) => (output.tableInRill === undefined ? [] : output));
    const read = renamed.length > 0 ? tablesRead(sql, syntax) : [];
    if (!read.some((name) => name.includes(':'))) return sql;
    return tokenize(sql, syntax)
      .map((token) => {
        const name = nameOf(token) ?? '';
        const output = renamed.find(({ tableInRill = '' }) => sameName(tableInRill, name));
        return output && read.some((each) => sameName(each, name))
          ? quoteName(output.table, syntax)
          : token.text;
      })
      .join('');
  }

  parentsOf(node: ModelNode): ModelNode[] {
    if (node.fixture) return [];
    const standIns = this.replacedReads(node.model).flatMap((read) =>
      fixturesOfRead(read, this.#fixtures.names()),
    );
    return [...new Set([...node.model.reads, ...standIns])].flatMap((name) => this.find(name) ?? []);
  }

  /** The model's outside reads that fixtures stand in for. */
  replacedReads(model: Model): OutsideRead[] {
    const names = this.#fixtures.names().filter(mayNameRead);
    if (names.length === 0) return [];
    return this.#readsOf(model).filter((read) => fixturesOfRead(read, names).length > 0);
  }

  /** The model's outside reads that no fixture stands in for. */
  unreplacedReads(model: Model): OutsideRead[] {
    const replaced = this.replacedReads(model);
    return this.#readsOf(model).filter((read) => !replaced.includes(read));
  }

  #readsOf(model: Model): OutsideRead[] {
    const reads = this.#outsideReads.get(model) ?? outsideReads(this.#definition, model, this.#environment);
    this.#outsideReads.set(model, reads);
    return reads;
  }

  /** The fixtures that stand in for no model, and that no model reads. */
  unreadFixtures(): string[] {
    const read = this.withAncestors(this.models.flatMap(({ name }) => this.find(name) ?? []));
    return this.#fixtures.names().filter((name) => !read.some(({ fixture }) => fixture?.name === name));
  }

  withAncestors(nodes: readonly ModelNode[]): ModelNode[] {
    const seen = new Map(nodes.map((node) => [node.name, node]));
    for (const node of seen.values()) {
      for (const parent of this.parentsOf(node)) if (!seen.has(parent.name)) seen.set(parent.name, parent);
    }
    return [...seen.values()];
  }

  descendantsOf(nodes: readonly ModelNode[]): ModelNode[] {
    const all = this.models.flatMap(({ name }) => this.find(name) ?? []);
    const seen = new Map(nodes.map((node) => [node.name, node]));
    for (const name of seen.keys()) {
      for (const child of all) {
        if (!seen.has(child.name) && this.parentsOf(child).some((parent) => parent.name === name))
          seen.set(child.name, child);
      }
    }
    return [...seen.values()].slice(nodes.length);
  }

  owns({ connector, table }: TableLocation): boolean {
    // A model in a namespace has its plain name for its table.
    const isBroken = this.#definition.broken.some(({ name }) =>
      [name, name.replace(/^.*:/, '')].some((each) => sameName(each, table)),
    );
    const hasIt = (model: Model): boolean => writesTo(model, { connector, table });
    const node = this.find(table);
    return isBroken || this.models.some(hasIt) || (node !== undefined && node.model === undefined);
  }
}

export function writesTo({ output }: Model, { connector, table }: TableLocation): boolean {
  return (
    sameName(output.connector, connector) &&
    [output.table, rebuildTableName(output.table)].some((own) => sameName(own, table))
  );
}
