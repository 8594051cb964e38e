import type { Alert, Api, Model } from '../../../src/index.ts';
import { queriesOf, resourceTitle } from '../../coverage/project/testable-project.ts';
import { thresholdDrafts } from './alert.ts';
import { EditableFile } from './editable-file.ts';
import { sqlDrafts, type MutantDraft, type MutablePart, type MutatorContext } from './draft.ts';

const missingTests = { model: 'builds this model', api: 'calls this API', alert: 'checks this alert' };

/** Mutates the SQL of a model, an API or an alert. `pre_exec` and `post_exec` write, so they are left alone. */
export function queryDrafts(resource: Model | Api | Alert, context: MutatorContext): MutantDraft[] {
  const { project, live } = context;
  if (resource.kind === 'alert' && resource.disabled) return [];
  const part: MutablePart = {
    resource,
    subject: resourceTitle(resource),
    focus: { on: 'rows' },
    policy: false,
    coverageIds: [project.resourceId(resource)],
    missingTest: missingTests[resource.kind],
    optional: resource.kind === 'model' && (project.isReplacedSource(resource) || readsOutside(resource)),
  };
  const drafts = queriesOf(resource).flatMap(({ source, connector = project.definition.olapConnector }) => {
    // Without its WHERE, a query on a real warehouse could cost real money.
    if (live.some((name) => name.toLowerCase() === connector.toLowerCase())) return [];
    const isState = resource.kind === 'model' && source === resource.state?.texts?.sql;
    const state: MutablePart = { ...part, subject: `state of ${resource.name}`, focus: { on: 'refresh' } };
    return sqlDrafts(isState ? state : part, source, context);
  });
  if (resource.kind === 'alert') return [...drafts, ...thresholdDrafts(resource, part, context)];
  return resource.kind === 'model' ? [...drafts, ...keyDrafts(resource, part, context)] : drafts;
}

function readsOutside({ input, output }: Model): boolean {
  return input.connector !== output.connector || /'\w+:\/\//.test(input.sql?.text ?? '');
}

/** A `unique_key` of several columns loses each in turn. A key of one column is removed, so the model appends. */
function keyDrafts(model: Model, part: MutablePart, context: MutatorContext): MutantDraft[] {
  const { uniqueKey, incrementalStrategy = 'merge' } = model.output;
  const file = context.fileOf(model.place);
  const keys = file.settingAt(['output', 'unique_key'], context.environment);
  const { yaml } = file;
  if (!keys || !yaml || !model.incremental || incrementalStrategy !== 'merge' || !context.mergesByKey)
    return [];

  function appending(text: string | undefined): string | undefined {
    const changed = text === undefined ? undefined : new EditableFile(file.path, text);
    const strategy = changed?.settingAt(['output', 'incremental_strategy'], context.environment);
    return strategy ? changed?.withValue(strategy, 'append') : text;
  }
  const isAlone = uniqueKey.length === 1;
  return uniqueKey.map((column, index) => ({
    ...part,
    subject: `unique key of ${model.name}`,
    focus: { on: 'refresh' },
    kind: 'change_unique_key',
    summary: isAlone ? 'rows are appended, not merged' : `${column} is dropped from it`,
    missingRows: isAlone
      ? 'a row whose key is already in the table'
      : `a new row whose key differs from an old one's only in ${column}`,
    place: yaml.placeOf([...keys, index]),
    text: isAlone ? appending(file.withoutItem(keys, index)) : file.withoutItem(keys, index),
  }));
}
