// Traces an engine's error back to a fixture, when a column that it lacks or leaves untyped is the likely cause.
import { messageOf } from '../base/errors.ts';
import type { AdviceEvent } from '../base/events.ts';
import { didYouMean } from '../base/text/nearest.ts';
import { missingColumnsOf } from '../engines/missing-columns.ts';
import { isList, type LogicalType, type Value } from '../base/values/result.ts';
import { namesOf, sameName } from '../project/names.ts';
import type { FixtureRows } from './fixtures.ts';
import type { ModelGraph, ModelNode } from './graph.ts';

/** What failed: a model, a metrics view or a query. */
export interface FailedReader {
  readonly error: unknown;
  /** The models and fixtures that it reads itself. */
  readonly reads: readonly ModelNode[];
  /** Its SQL, or its expressions. */
  readonly sql: string;
  /** The columns that it names outside SQL, as a view's `column` does. */
  readonly columns?: readonly string[];
}

const aboutText = /VARCHAR|\bString\b|not a struct/;
const selectsStar = /(?:\bselect|\bdistinct|[,.])\s*\*|^\s*from\b/i;

export function adviceOnFixtures(reader: FailedReader, graph: ModelGraph): AdviceEvent[] {
  const [named] = missingColumnsOf(reader.error);
  const untyped = graph
    .withAncestors(reader.reads)
    .flatMap(({ fixture }) => (fixture ? untypedColumns(fixture, reader) : []))
    .map((message): AdviceEvent => ({ type: 'advice', message }));
  if (named !== undefined && untyped.length > 0) return untyped;
  const columns = new Set([...(named === undefined ? [] : [named]), ...(reader.columns ?? [])]);
  return [...untyped, ...[...columns].flatMap((column) => lackingColumn(column, reader.reads, graph))];
}

function lackingColumn(column: string, reads: readonly ModelNode[], graph: ModelGraph): AdviceEvent[] {
  const fixtures = new Set<FixtureRows>();
  const nodes = [...reads];
  for (const node of nodes) {
    const sql = node.model?.input.sql?.text;
    if (node.fixture) fixtures.add(node.fixture);
    // A model that names the column may be what makes it, and one that lists its columns hides a fixture's.
    else if (sql !== undefined && mentions(sql, column)) return [];
    else if (sql === undefined || selectsStar.test(sql)) nodes.push(...graph.parentsOf(node));
  }
  const present = [...fixtures].flatMap(({ result }) => namesOf(result.columns));
  if (fixtures.size === 0 || present.some((name) => sameName(name, column))) return [];
  const names = [...fixtures].map(({ name }) => `"${name}"`).join(' and ');
  const lack = fixtures.size === 1 ? `The fixture ${names} has` : `The fixtures ${names} have`;
  const message = `${lack} no column "${column}"${didYouMean(column, present) || '.'}`;
  return [{ type: 'advice', message, lacksColumn: true }];
}

function untypedColumns({ name: fixture, result }: FixtureRows, { error, sql }: FailedReader): string[] {
  // An engine may go on to quote the whole statement, or to list other columns and types.
  const complaint = messageOf(error).replace(
    /\b([Ii]n scope|Candidate|Maybe you meant|did you mean) [^]*/,
    '',
  );
  const isAboutText = aboutText.test(complaint) && missingColumnsOf(error).length === 0;
  const suspects = result.columns.flatMap(({ name, type }, at) => {
    const isBlamed = mentions(complaint, name);
    const { leaf, brackets } = innermost(type);
    if (leaf.kind !== 'string' || !(isBlamed || (isAboutText && mentions(sql, name)))) return [];
    const values = result.rows.flatMap((row) => leavesOf(row[at] ?? null));
    if (!values.every(isJsonObject)) return [];
    const [holds, element] =
      values.length === 0
        ? [brackets ? 'no values' : 'only NULLs', 'integer']
        : ['mappings', `struct(${fieldsOf(values)})`];
    const example = /^\w+$/.test(element + brackets) ? element : `'${element}${brackets}'`;
    const text = `The column "${name}" of the fixture "${fixture}" holds ${holds}, so it is a ${brackets ? 'list of strings' : 'string'} unless its type is declared, as in \`columns: { ${name}: ${example} }\`.`;
    return [{ isBlamed, text }];
  });
  const blamed = suspects.filter(({ isBlamed }) => isBlamed);
  return (blamed.length > 0 ? blamed : suspects).map(({ text }) => text);
}

function innermost(type: LogicalType, brackets = ''): { leaf: LogicalType; brackets: string } {
  return type.kind === 'list' ? innermost(type.element, `${brackets}[]`) : { leaf: type, brackets };
}

function leavesOf(value: Value): Value[] {
  if (isList(value)) return value.flatMap(leavesOf);
  return value === null ? [] : [value];
}

function isJsonObject(value: Value): value is string {
  try {
    return typeof value === 'string' && value.startsWith('{') && JSON.parse(value) !== null;
  } catch {
    return false;
  }
}

function fieldsOf(objects: readonly string[]): string {
  const members = objects.flatMap((text) => Object.entries(JSON.parse(text) as Record<string, unknown>));
  const types = new Map(members.map(([key]) => [key, 'string']));
  for (const [key, value] of members) {
    if (typeof value === 'number')
      types.set(key, Number.isInteger(value) && types.get(key) !== 'float' ? 'integer' : 'float');
    else if (typeof value === 'boolean') types.set(key, 'boolean');
    else if (typeof value === 'object' && value !== null) types.set(key, 'json');
  }
  return [...types].map(([key, type]) => `${/^[a-z_]\w*$/i.test(key) ? key : `"${key}"`} ${type}`).join(', ');
}

function mentions(text: string, name: string): boolean {
  const spaced = (words: string) => ` ${words.toLowerCase().replace(/[^\p{L}\p{N}_]+/gu, ' ')} `;
  return spaced(text).includes(spaced(name));
}
