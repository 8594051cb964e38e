import { clickhouseSyntax, driverOf, duckdbSyntax } from '../../../src/index.ts';
import type { ProjectDefinition, SqlParser, Syntax, TemplateContext } from '../../../src/index.ts';
import type { Edge } from '../edges.ts';
import type { User } from '../users.ts';
import type { Condition, Test } from './condition.ts';
import { Reader } from './reader.ts';
import type { Relation } from './relation.ts';
import type { Table } from './table.ts';
import { isStandIn } from './value.ts';

/** What a project asks of the tables at its edge. Each list of conditions is for one row to meet. */
export interface Usage {
  /** By lower-case name. */
  readonly tables: ReadonlyMap<string, Table>;
  /** Of models, and of APIs that are the same for everyone. */
  readonly filters: Condition[][];
  /** Data tests, which no row may fail. */
  readonly invariants: Condition[];
  readonly byUser: Map<User, Condition[][]>;
  /** What each attribute is compared with. */
  readonly attributes: Map<string, Test>;
  /** What each API's arguments are compared with. */
  readonly args: Map<string, Map<string, Test>>;
  /** The models whose SQL could not be followed. */
  readonly unread: string[];
}

export interface StudySetting {
  readonly project: ProjectDefinition;
  readonly edges: ReadonlyMap<string, Edge>;
  readonly parser: SqlParser;
  readonly templates: TemplateContext;
  /** The first partitions of each model that lists its own. */
  readonly partitions: ReadonlyMap<string, readonly Readonly<Record<string, unknown>>[]>;
  readonly users: readonly User[];
  readonly guessing: boolean;
}

/** One pass over a project. */
export interface Study extends StudySetting {
  readonly usage: Usage;
  /** Of the tables and models that have been read, by lower-case name. */
  readonly relations: Map<string, Relation>;
}

export function syntaxOf({ project }: Study, connector: string | undefined): Syntax {
  // Of the two, ClickHouse's rules for quotes are the nearer to those of a warehouse.
  return driverOf(project, connector) === 'duckdb' ? duckdbSyntax : clickhouseSyntax;
}

export function readerFor(study: Study, syntax: Syntax, relations = study.relations): Reader {
  return new Reader({ ...study, syntax, table: (name) => relations.get(name.toLowerCase()) });
}

/** Less the conditions on values that only a caller or a run can give. */
export function settled(filters: readonly (readonly Condition[])[]): Condition[][] {
  return filters
    .map((filter) => filter.filter((condition) => condition.other ?? !condition.values.some(isStandIn)))
    .filter((filter) => filter.length > 0);
}
