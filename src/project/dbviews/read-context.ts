import { didYouMean } from '../../base/text/nearest.ts';
import { sqlDrivers } from '../connectors/read-connector.ts';
import { sameName } from '../names.ts';
import type { ProjectContext } from '../graph/table-reads.ts';
import type { YamlSection } from '../files/yaml-section.ts';

export interface DbviewReadContext {
  readonly folder: string;
  readonly variables: Readonly<Record<string, string>>;
  readonly project: ProjectContext;
  /** The names of all connections and connectors, including the broken ones. */
  readonly connections: readonly string[];
  /** False if a file of connections is broken, and may hold more. */
  readonly isComplete: boolean;
  readonly lake: string;
}

export function readConnectionName(
  section: YamlSection,
  { connections, isComplete }: DbviewReadContext,
): string {
  const name = section.text('connection') ?? 'default';
  if (isComplete && ![...connections, ...sqlDrivers].some((each) => sameName(each, name))) {
    const hint =
      didYouMean(name, connections) || '; add it to "connections" in squirrels.yml or connections.yml';
    section.fail(`there is no connection "${name}"${hint}`, 'connection');
  }
  return name;
}

/** `columns` is only documentation, so its keys are checked and its values are not used. */
export function checkColumns(owner: YamlSection): void {
  for (const [column] of owner.items('columns')) {
    for (const key of ['name', 'type', 'description', 'category']) column.text(key);
    for (const key of ['condition', 'depends_on']) column.names(key);
    column.flag('pass_through');
    if (!column.has('name')) column.lacks('a column needs "name"');
    column.close();
  }
}
