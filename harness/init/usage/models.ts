import { callsOf, callText, soundOne, standIn, type Model } from '../../../src/index.ts';
import type { Edge } from '../edges.ts';

import { idName } from './names.ts';
import { beside, column, tableRelation, type Relation } from './relation.ts';
import { Table } from './table.ts';
import { readerFor, settled, syntaxOf, type Study } from './usage.ts';
import { truth, usedAs } from './value.ts';

/** A source's own query may name many columns. Past this number, a fixture has only those in use. */
const maxUnusedColumns = 12;

/** Reads a model or a table at the edge, after all that it reads. */
export async function studyTable(name: string, study: Study): Promise<void> {
  const key = name.toLowerCase();
  if (study.relations.has(key)) return;
  const [edge, table] = [study.edges.get(key), study.usage.tables.get(key)];
  const model = soundOne(study.project, 'model', name);
  const publish = (relation: Relation) => {
    for (const each of [name, model?.output.table ?? name]) study.relations.set(each.toLowerCase(), relation);
    return relation;
  };
  if (edge && table) {
    const relation = publish(await edgeRelation(edge, table, study));
    if (model?.output.type === 'DICTIONARY' && !edge.known) await studyOutput(model, relation, study);
  } else if (model) {
    // A model's data tests may read a model that reads it.
    publish(tableRelation(new Table(name), [], true));
    for (const read of model.reads) await studyTable(read, study);
    await studySideQueries(model, publish(await modelRelation(model, study)), study);
  }
}

async function edgeRelation({ model, known }: Edge, table: Table, study: Study): Promise<Relation> {
  if (known)
    return tableRelation(
      table,
      known.columns.map(({ name }) => name),
      false,
    );
  // The fixture stands in for what the query gives, so its tables and filters count for nothing.
  const reader = readerFor(study, syntaxOf(study, model?.input.connector), new Map());
  const own = await reader.query(reader.render(model?.input.sql));
  if (!own) return tableRelation(table, [], true);

  const declared = own.names().filter((name) => !name.startsWith('#'));
  for (const name of declared) {
    const value = own.find(name);
    if (!value || (declared.length > maxUnusedColumns && !table.slots.has(name.toLowerCase()))) continue;
    const slot = table.slot(name);
    if (value.hint) usedAs({ slots: [slot] }, value.hint);
    else for (const hint of value.slots.flatMap(({ hints }) => [...hints])) slot.hints.add(hint);
  }
  return tableRelation(table, declared, own.open.length > 0);
}

async function modelRelation(model: Model, study: Study): Promise<Relation> {
  const { sql, templating, connector } = model.input;
  const keys = [...(sql?.text ?? '').matchAll(/\.(?:partition|split)\.(\w+)/g)].map(
    ([, key = '']) => [key, standIn] as const,
  );
  let relation: Relation | undefined;
  for (const partition of study.partitions.get(model.name) ?? [Object.fromEntries(keys)]) {
    const reader = readerFor(study, syntaxOf(study, connector));
    const read = await reader.query(templating ? reader.render(sql, { partition }) : sql?.text);
    study.usage.filters.push(...settled(reader.filters));
    relation ??= read;
  }
  if (relation) return relation;
  study.usage.unread.push(model.name);
  return beside(model.reads.flatMap((name) => study.relations.get(name.toLowerCase()) ?? []));
}

/** These name columns too, but their filters are not for the first build's rows to meet. */
async function studySideQueries(model: Model, relation: Relation, study: Study): Promise<void> {
  const reader = readerFor(study, syntaxOf(study, model.input.connector));
  if (model.incremental) await reader.query(reader.render(model.input.sql, { state: { incremental: true } }));
  // An id from which the next run goes on is a serial number.
  for (const { slot, operator } of reader.filters.flat())
    if (operator.startsWith('>') && idName.test(slot.name)) slot.isUnique = true;
  const calls = callsOf(model).filter(({ resolver }) => resolver === 'sql');
  for (const sql of calls.map((call) => callText(call, 'sql'))) await reader.query(reader.render(sql));
  for (const { assert, sql } of model.tests) {
    const { whenTrue = [] } = truth(await reader.expression(reader.render(assert), relation));
    await reader.query(reader.render(sql));
    study.usage.invariants.push(...settled([whenTrue]).flat());
  }
  await studyOutput(model, relation, study);
}

async function studyOutput({ output }: Model, relation: Relation, study: Study): Promise<void> {
  const reader = readerFor(study, syntaxOf(study, output.connector));
  const { order_by: order, primary_key: key, sample_by: sample, ttl } = output.properties;
  for (const clause of [
    output.partitionBy,
    order?.text,
    key?.text,
    sample?.text,
    ttl?.text.replace(/\s+delete\s*$/i, ''),
  ])
    await reader.expression(clause, relation);
  const unique = output.type === 'DICTIONARY' && key ? [key.text] : output.uniqueKey;
  const slots = unique.map((name) => column(relation, name, study.guessing)?.slots ?? []);
  for (const slot of slots.at(-1) ?? []) {
    slot.isUnique = true;
    if (output.type === 'DICTIONARY') slot.table.key = slot;
  }
}
