import { sameName } from '../drivers/connectors.ts';
import type { Model } from '../project/model.ts';
import { findResource, type ProjectDefinition } from '../project/resources.ts';
import type { Fixture, Fixtures, Location } from './fixtures.ts';
import { asideTable } from './ledger.ts';

/** What a name stands for. A fixture cuts off all that its model reads. */
export type Node =
  | { readonly name: string; readonly fixture: Fixture; readonly model: Model | undefined }
  | { readonly name: string; readonly fixture?: undefined; readonly model: Model };

/** A project's models, with the fixtures laid over them. */
export class Graph {
  readonly models: readonly Model[];
  private readonly definition: ProjectDefinition;
  private readonly fixtures: Fixtures;
  private readonly byName = new Map<string, Model>();

  constructor(definition: ProjectDefinition, fixtures: Fixtures) {
    this.definition = definition;
    this.fixtures = fixtures;
    this.models = definition.resources.filter((resource) => resource.kind === 'model');
    for (const model of this.models) this.byName.set(model.output.table.toLowerCase(), model);
    for (const model of this.models) this.byName.set(model.name.toLowerCase(), model);
  }

  /** By a model's name or its table's. Undefined for a model that does not parse, too. */
  find(name: string): Node | undefined {
    const model = this.byName.get(name.toLowerCase());
    const fixture =
      this.fixtures.find(model?.name ?? name) ?? (model && this.fixtures.find(model.output.table));
    if (fixture) return { name: model?.name ?? fixture.name, fixture, model };
    return model ? { name: model.name, model } : this.findQualified(name);
  }

  /** In a test, a connector's `database` is the test's own, so a fixture is also `database.name`. */
  private findQualified(name: string): Node | undefined {
    const [, database, table] = /^([^.]+)\.([^.]+)$/.exec(name) ?? [];
    const node = table === undefined ? undefined : this.find(table);
    const isOwn = this.definition.resources.some(
      (each) => each.kind === 'connector' && each.settings.database === database,
    );
    return isOwn && node?.fixture ? node : undefined;
  }

  /** Like `find`, but throws the error of a model that does not parse. */
  require(name: string): Node | undefined {
    const node = this.find(name);
    if (!node?.fixture) findResource(this.definition, 'model', name);
    return node;
  }

  /** @param reader where a fixture without a model goes */
  locate({ name, model }: Node, reader = this.definition.olapConnector): Location {
    return model
      ? { connector: model.output.connector, table: model.output.table }
      : { connector: reader, table: name };
  }

  parentsOf(node: Node): Node[] {
    return node.fixture ? [] : node.model.reads.flatMap((name) => this.find(name) ?? []);
  }

  /** The nodes, and all that they read. */
  withAncestors(nodes: readonly Node[]): Node[] {
    const seen = new Map(nodes.map((node) => [node.name, node]));
    for (const node of seen.values()) {
      for (const parent of this.parentsOf(node)) if (!seen.has(parent.name)) seen.set(parent.name, parent);
    }
    return [...seen.values()];
  }

  descendantsOf(nodes: readonly Node[]): Node[] {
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

  /** Whether some model or fixture still has this table. */
  owns({ connector, table }: Location): boolean {
    const isBroken = this.definition.broken.some(({ name }) => sameName(name, table));
    const hasIt = (model: Model): boolean => writesTo(model, { connector, table });
    const node = this.find(table);
    return isBroken || this.models.some(hasIt) || (node !== undefined && node.model === undefined);
  }
}

export function writesTo({ output }: Model, { connector, table }: Location): boolean {
  return (
    sameName(output.connector, connector) &&
    [output.table, asideTable(output.table)].some((own) => sameName(own, table))
  );
}
