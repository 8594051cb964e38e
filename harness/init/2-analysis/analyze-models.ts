import { callsOf, callText, findValidResource, standIn, type Model } from '../../../src/index.ts';
import type { ExternalSource } from '../1-sources/external-source.ts';
import { fixturesReadBy, relationOfFixtures, withReadsAsTables } from './fixture-reads.ts';
import { idName, SourceTable } from './source-table.ts';
import { sideBySide, findOrAssume, tableRelation, type TracedRelation } from './sql/traced-relation.ts';
import {
  takeBranches,
  tracerFor,
  withoutStandIns,
  languageOf,
  type AnalysisPass,
} from './column-analysis.ts';
import { asCondition, usedAs } from './sql/traced-value.ts';

/** A source's own query may name many columns. Past this number, a fixture has only those in use. */
const maxUnusedColumns = 12;

/** Analyzes a model or an external source, after everything that it reads. */
export async function analyzeTable(name: string, pass: AnalysisPass): Promise<void> {
  const key = name.toLowerCase();
  if (pass.relations.has(key)) return;
  const [external, table] = [pass.externals.get(key), pass.analysis.tables.get(key)];
  const model = findValidResource(pass.project, 'model', name);
  const publish = (relation: TracedRelation) => {
    for (const each of [name, model?.output.table ?? name]) pass.relations.set(each.toLowerCase(), relation);
    return relation;
  };
  if (external && table) {
    const relation = publish(await externalRelation(external, table, pass));
    if (model?.output.type === 'DICTIONARY' && !external.knownRows)
      await analyzeOutput(model, relation, pass);
  } else if (model) {
    // A placeholder goes first, since a model's data tests may read another model that reads this one.
    publish(tableRelation(new SourceTable(name), [], true));
    for (const read of [...model.reads, ...fixturesReadBy(model, pass)]) await analyzeTable(read, pass);
    await analyzeSideQueries(model, publish(await modelRelation(model, pass)), pass);
  }
}

async function externalRelation(
  { model, knownRows, storedColumns, existingRows }: ExternalSource,
  table: SourceTable,
  pass: AnalysisPass,
): Promise<TracedRelation> {
  const knownColumns = (knownRows?.columns ?? storedColumns)?.map(({ name }) => name);
  table.isComplete = knownColumns !== undefined;
  if (knownColumns) return tableRelation(table, knownColumns, false);
  // The fixture replaces this query's result, so only its column names and types matter.
  const tracer = tracerFor(pass, languageOf(pass, model?.input.connector), new Map());
  const own = await tracer.query(tracer.render(model?.input.sql));
  const inSuite = existingRows?.columns.map(({ name }) => name) ?? [];
  if (!own) return tableRelation(table, inSuite, true);

  const declared = own.names().filter((name) => !name.startsWith('#'));
  for (const name of declared) {
    const value = own.find(name);
    const isOptional = existingRows !== undefined || declared.length > maxUnusedColumns;
    if (!value || (isOptional && !table.fields.has(table.keyOf(name)))) continue;
    const field = table.field(name);
    if (value.hint) usedAs({ fields: [field] }, value.hint);
    else for (const hint of value.fields.flatMap(({ hints }) => [...hints])) field.hints.add(hint);
  }
  const isOpen = own.openTables.length > 0;
  // An expression with no alias has a name that only the engine knows.
  table.isComplete = !isOpen && declared.length === own.names().length;
  return tableRelation(table, isOpen ? [...declared, ...inSuite] : declared, isOpen);
}

async function modelRelation(model: Model, pass: AnalysisPass): Promise<TracedRelation> {
  const { sql, templating, connector } = model.input;
  const ofFixtures = relationOfFixtures(fixturesReadBy(model, pass), pass);
  if (!sql && ofFixtures) return ofFixtures;
  const keys = [...(sql?.text ?? '').matchAll(/\.(?:partition|split)\.(\w+)/g)].map(
    ([, key = '']) => [key, standIn] as const,
  );
  let relation: TracedRelation | undefined;
  for (const partition of pass.partitions.get(model.name) ?? [Object.fromEntries(keys)]) {
    const tracer = tracerFor(pass, languageOf(pass, connector));
    const text = templating ? tracer.render(sql, { partition }) : sql?.text;
    const read = await tracer.query(withReadsAsTables(text, connector, model, pass));
    pass.analysis.filters.push(...withoutStandIns(tracer.filters));
    takeBranches(tracer, pass);
    relation ??= read;
  }
  if (relation) return relation;
  pass.analysis.unreadModels.push(model.name);
  return sideBySide(
    [...model.reads, ...fixturesReadBy(model, pass)].flatMap(
      (name) => pass.relations.get(name.toLowerCase()) ?? [],
    ),
  );
}

/**
 * Reads a model's incremental SQL, state, partitions and data tests. They name columns too, but the first
 * build's rows need not pass their filters.
 */
async function analyzeSideQueries(model: Model, relation: TracedRelation, pass: AnalysisPass): Promise<void> {
  const tracer = tracerFor(pass, languageOf(pass, model.input.connector));
  if (model.incremental)
    await tracer.query(
      withReadsAsTables(
        tracer.render(model.input.sql, { state: { incremental: true } }),
        model.input.connector,
        model,
        pass,
      ),
    );
  // An id that the incremental run continues from is a serial number, so it must not repeat.
  for (const { field, operator } of tracer.filters.flat())
    if (operator.startsWith('>') && idName.test(field.name)) field.isUnique = true;
  const calls = callsOf(model).filter(({ resolver }) => resolver === 'sql');
  for (const sql of calls.map((call) => callText(call, 'sql'))) await tracer.query(tracer.render(sql));
  for (const { assert, sql } of model.tests) {
    const { whenTrue = [] } = asCondition(await tracer.expression(tracer.render(assert), relation));
    await tracer.query(tracer.render(sql));
    pass.analysis.invariants.push(...withoutStandIns([whenTrue]).flat());
  }
  await analyzeOutput(model, relation, pass);
}

async function analyzeOutput({ output }: Model, relation: TracedRelation, pass: AnalysisPass): Promise<void> {
  const tracer = tracerFor(pass, languageOf(pass, output.connector));
  const { order_by: order, primary_key: key, sample_by: sample, ttl } = output.properties;
  const clauses = [output.partitionBy, order?.text, key?.text, sample?.text];
  for (const clause of [...clauses, ttl?.text.replace(/\s+delete\s*$/i, '')])
    await tracer.expression(clause, relation);
  const unique = output.type === 'DICTIONARY' && key ? [key.text] : output.uniqueKey;
  const fields = unique.map((name) => findOrAssume(relation, name, pass.guessing)?.fields ?? []);
  for (const field of fields.at(-1) ?? []) {
    field.isUnique = true;
    if (output.type === 'DICTIONARY') field.table.key = field;
  }
}
