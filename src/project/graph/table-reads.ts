import type { ModelOutput } from '../model.ts';
import type { Place, SourceText } from '../../base/errors.ts';
import { engineOfDriver } from '../../engines/engines.ts';
import { projectName, tableReferences } from '../../sql/table-references.ts';
import type { Declaration } from '../files/declaration.ts';
import { namesTable } from '../files/refs.ts';
import type { NameUse } from '../dashboards/dashboard.ts';
import type { Resource } from '../resources.ts';
import { plainTextAnalysis } from '../files/analyse-template.ts';
import type { TemplateAnalysis } from '../../templates/go/index.ts';

export interface TableRead {
  readonly name: string;
  readonly place: Place;
  /** Set where Rill would miss this dependency: what reads the table, such as `this row filter`. */
  readonly unseenIn?: string | undefined;
  /** If set, the table is read only after the resource's own is built, so the read cannot make a cycle. */
  readonly afterBuild?: boolean | undefined;
}

/** A resource as its own files declare it. Its `reads` are settled once all resources are known. */
export interface ResourceDraft<Kind extends Resource = Resource> {
  readonly resource: Kind;
  readonly reads: readonly TableRead[];
}

export interface ProjectContext {
  /** Each model's name without its namespace. */
  readonly plainModelNames: readonly string[];
  readonly environment: string;
  readonly variables: Readonly<Record<string, string>>;
  /** The theme that `rill.yaml` gives every dashboard that names none. */
  readonly theme: NameUse | undefined;
  readonly olapConnector: string;
  /** The default OLAP that the project itself names, whichever engine stands in for it. */
  readonly ownOlapConnector: string;
  driverOf(connector: string): string;
  outputOf(model: string): ModelOutput | undefined;
}

export function declaredReads({ refs }: Declaration): TableRead[] {
  return refs.filter(({ kind }) => namesTable(kind)).map(({ name, place }) => ({ name, place }));
}

/** The tables that `sql` reads on `driver`. An outside database has tables of its own, so there only a `ref` counts. */
export function sqlReads(
  sql: SourceText,
  driver: string,
  analysis: TemplateAnalysis = plainTextAnalysis(sql),
  unseenIn?: string,
): TableRead[] {
  const placeOf = (name: string, offset?: number) =>
    sql.placeAt(analysis.usesTemplating || offset === undefined ? firstMention(sql.text, name) : offset);
  const refs = analysis.refs.filter(({ kind }) => namesTable(kind));
  const engine = engineOfDriver(driver);
  const tables = engine ? tableReferences(analysis.skeleton, engine.syntax) : [];
  return [
    ...refs.map(({ name }) => ({ name, place: placeOf(name) })),
    ...tables.map((table) => ({
      name: projectName(table),
      place: placeOf(table.name, table.offset),
      unseenIn: unseenIn ?? (table.isIndirect ? 'a subquery outside FROM, or a recursive one,' : undefined),
    })),
  ];
}

/** Offsets in a template's skeleton are not those of its text, so the name is looked for as a word. */
function firstMention(text: string, name: string): number {
  for (let at = text.indexOf(name); name && at >= 0; at = text.indexOf(name, at + 1)) {
    if (!/\w/.test(text.charAt(at - 1) + text.charAt(at + name.length))) return at;
  }
  return 0;
}
