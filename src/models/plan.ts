import { createHash } from 'node:crypto';
import type { Result } from '../base/values/result.ts';
import type { Model } from '../project/model.ts';
import { templatesOf } from '../project/texts.ts';
import type { ModelsProject } from './build-context.ts';
import type { TableRecord, TableVersions } from './ledger.ts';

export interface ModelRefreshRequest {
  readonly full: boolean;
  readonly partitions: readonly string[] | undefined;
  readonly earlierRows?: Result | undefined;
}

/** What a model would be built from now, to compare with its table's record. */
export interface BuildInputs {
  readonly spec: string;
  readonly definition: string;
  readonly upstream: TableVersions;
  readonly isDue: boolean;
  readonly demand: ModelRefreshRequest | undefined;
}

export interface ModelRunPlan {
  readonly mode: 'full' | 'incremental';
  /** Whether to discard a rebuild that was left unfinished. */
  readonly fromNothing?: boolean;
  readonly partitions?: readonly string[] | undefined;
  /** True when the table only follows a changed fixture, file or definition. */
  readonly onlyFollows?: boolean;
}

/** Decides what a model needs. It is `paused` if its definition changed and it waits to be refreshed by name. */
export function planRun(
  model: Model,
  record: TableRecord | undefined,
  now: BuildInputs,
): ModelRunPlan | 'current' | 'paused' {
  const { demand } = now;
  if (!record || demand?.full) return { mode: 'full', fromNothing: demand?.full ?? false };
  const changed = record.spec !== now.spec;
  const changeMode =
    model.changeMode === 'reset' && mayDifferByUpgrade(model, record) ? 'manual' : model.changeMode;
  if (changed && (changeMode === 'reset' || !record.whole)) return { mode: 'full' };
  if (changed && changeMode === 'manual' && !demand) return 'paused';
  if (demand?.partitions) return { mode: 'incremental', partitions: demand.partitions };
  if (record.unfinished) return { mode: 'incremental' };

  const mode = model.incremental ? 'incremental' : 'full';
  const follows = model.refresh.refUpdate && !model.refresh.disable;
  if (demand || now.isDue || (follows && record.upstream.refresh !== now.upstream.refresh)) return { mode };
  // A changed fixture is new data at the source. An incremental model takes it in when it is refreshed, and only once.
  const isBehind =
    (follows && record.upstream.rows !== now.upstream.rows) || isResetByRill(model, record, now);
  return isBehind && !model.incremental ? { mode, onlyFollows: true } : 'current';
}

/**
 * The first release read layered settings and `.env` files otherwise. So a spec that it stored may differ
 * although no file has changed, and an upgrade must not rebuild the table.
 */
function mayDifferByUpgrade(model: Model, record: TableRecord): boolean {
  if (record.definition !== undefined) return false;
  return (
    model.hasLayeredSettings || templatesOf(model).some(({ text }) => /\{\{[^}]*\b(env|vars)\b/.test(text))
  );
}

/** Whether Rill would build the table from nothing, for a change that the spec hash does not cover. */
export function isResetByRill(model: Model, { spec, definition }: TableRecord, now: BuildInputs): boolean {
  const hasChanged = spec === now.spec && (definition ?? now.definition) !== now.definition;
  return hasChanged && model.changeMode === 'reset' && !model.refresh.disable;
}

export function hashOf(value: unknown): string {
  return createHash('sha256').update(withoutPlaces(value)).digest('hex').slice(0, 32);
}

/**
 * A hash of all that decides the model's rows. It is stored, and a change rebuilds users' tables, so it
 * names each part: a field that `Model` gains must not alter it.
 */
export function specHashOf(
  model: Model,
  { definition, environment }: Pick<ModelsProject, 'definition' | 'environment'>,
  files: string | undefined,
): string {
  const { input, output, state, partitions } = model;
  const parts = [
    [input.connector, input.sql?.text, input.preExec?.text, input.postExec?.text, input.properties],
    [output.incrementalStrategy, output.uniqueKey, output.partitionBy, output.type],
    Object.entries(output.properties)
      .map(([key, { text }]) => [key, text])
      .sort(([a = ''], [b = '']) => (a < b ? -1 : 1)),
    [model.materialize, model.incremental, model.partitionsWatermark],
    [state, partitions].map((call) => [call?.resolver, call?.properties]),
  ];
  const actions =
    withoutPlaces(parts)
      .match(/\{\{.*?\}\}/g)
      ?.join(' ')
      .toLowerCase() ?? '';
  const words = new Set(actions.match(/\w+/g));
  const variables = Object.entries(definition.variables)
    .filter(([name]) =>
      name
        .toLowerCase()
        .match(/\w+/g)
        ?.every((word) => words.has(word)),
    )
    .sort(([a], [b]) => (a < b ? -1 : 1));
  const seesEnvironment = ['dev', 'prod', 'environment'].some((word) => words.has(word));
  return hashOf([parts, variables, seesEnvironment ? environment : null, files]);
}

function withoutPlaces(value: unknown): string {
  return JSON.stringify(value, (key, member: unknown) => {
    if (key === 'place') return undefined;
    return typeof member === 'bigint' ? String(member) : member;
  });
}
