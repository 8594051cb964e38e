import type { Api, Model } from '../../../src/index.ts';
import { queriesOf, titleOf } from '../../coverage/project/audited-project.ts';
import { ProjectText } from './project-text.ts';
import { sqlDrafts, type Draft, type Site, type Surroundings } from './site.ts';

/** The breaks of a model's or an API's SQL. `pre_exec` and `post_exec` write, so they are left alone. */
export function queryDrafts(resource: Model | Api, around: Surroundings): Draft[] {
  const { project, live } = around;
  const site: Site = {
    resource,
    subject: titleOf(resource),
    focus: { on: 'rows' },
    policy: false,
    marks: [project.markOfResource(resource)],
    gap: resource.kind === 'api' ? 'calls this API' : 'builds this model',
    optional: resource.kind === 'model' && (project.isReplacedSource(resource) || readsOutside(resource)),
  };
  const drafts = queriesOf(resource).flatMap(({ source, connector = project.definition.olapConnector }) => {
    // Without its WHERE, a query on a real warehouse could cost real money.
    if (live.some((name) => name.toLowerCase() === connector.toLowerCase())) return [];
    const isState = resource.kind === 'model' && source === resource.state?.texts?.sql;
    return sqlDrafts(
      isState ? { ...site, subject: `state of ${resource.name}`, focus: { on: 'refresh' } } : site,
      source,
      around,
    );
  });
  return resource.kind === 'model' ? [...drafts, ...keyDrafts(resource, site, around)] : drafts;
}

function readsOutside({ input, output }: Model): boolean {
  return input.connector !== output.connector || /'\w+:\/\//.test(input.sql?.text ?? '');
}

/** A key of several columns loses each in turn. A key of one goes, and the model appends. */
function keyDrafts(model: Model, site: Site, around: Surroundings): Draft[] {
  const { uniqueKey, incrementalStrategy = 'merge' } = model.output;
  const file = around.fileOf(model.place);
  const keys = file.settingAt(['output', 'unique_key'], around.environment);
  const { yaml } = file;
  if (!keys || !yaml || !model.incremental || incrementalStrategy !== 'merge' || !around.mergesByKey)
    return [];

  function appending(text: string | undefined): string | undefined {
    const changed = text === undefined ? undefined : new ProjectText(file.path, text);
    const strategy = changed?.settingAt(['output', 'incremental_strategy'], around.environment);
    return strategy ? changed?.withValue(strategy, 'append') : text;
  }
  const isAlone = uniqueKey.length === 1;
  return uniqueKey.map((column, index) => ({
    ...site,
    subject: `unique key of ${model.name}`,
    focus: { on: 'refresh' },
    kind: 'change_unique_key',
    summary: isAlone ? 'rows are appended, not merged' : `${column} is dropped from it`,
    needs: isAlone
      ? 'a row that comes again'
      : `a new row whose key differs from an old one's only in ${column}`,
    place: yaml.placeOf([...keys, index]),
    text: isAlone ? appending(file.withoutItem(keys, index)) : file.withoutItem(keys, index),
  }));
}
