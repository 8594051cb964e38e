// Edits to the user's own YAML on its way into Rill's copy.
import { isMap, isScalar, isSeq, parseDocument, Scalar, type YAMLMap } from 'yaml';
import { SluiceError } from '../../../../src/base/index.ts';

export interface SettingsChanges {
  readonly olapConnector: string;
  /** These take the place of all the file's variables. */
  readonly variables: Readonly<Record<string, string>>;
}

/**
 * The text of `rill.yaml` for Rill's copy. It lists no connectors, since those that are needed get files.
 * Variables go here because Rill's flag and its `.env` files each reinterpret some characters.
 */
export function settingsFileFor(text: string, { olapConnector, variables }: SettingsChanges): string {
  const { top, layers, print } = parseLayers(text);
  for (const layer of layers) {
    for (const key of ['olap_connector', 'connectors', 'vars']) layer.delete(key);
    const env = layer.get('env', true);
    const isOverride = (key: unknown, value: unknown) =>
      layer === top && isScalar(key) && /^(dev|prod)$/.test(String(key.value)) && isMap(value);
    if (isMap(env)) env.items = env.items.filter(({ key, value }) => isOverride(key, value));
    else layer.delete('env');
  }

  const quoted = (value: string) => Object.assign(new Scalar(value), { type: Scalar.QUOTE_DOUBLE });
  top.set('olap_connector', quoted(olapConnector));
  for (const [name, value] of Object.entries(variables)) top.setIn(['env', name], quoted(value));
  return print();
}

/** The text of an alert or a report that Rill parses and never runs. */
export function withoutSchedule(text: string): string {
  const { layers, print } = parseLayers(text);
  for (const layer of layers) {
    if (!isMap(layer.get('refresh', true))) layer.delete('refresh');
    layer.setIn(['refresh', 'disable'], 'true');
  }
  return print();
}

/** The text of a model whose dictionary signs in as no user of the project's, since Rill's server has none. */
export function withoutDictionaryLogin(text: string): string {
  const { layers, print } = parseLayers(text);
  for (const layer of layers.filter((each) => isMap(each.get('output', true))))
    for (const key of ['dictionary_source_user', 'dictionary_source_password'])
      layer.deleteIn(['output', key]);
  return print();
}

/** A file's top mapping, and with it the overrides for each environment. */
function parseLayers(text: string): { top: YAMLMap; layers: YAMLMap[]; print: () => string } {
  // The failsafe schema keeps every spelling, such as `007`.
  const document = parseDocument(text, { schema: 'failsafe', uniqueKeys: false });
  if (document.errors[0]) throw new SluiceError('project', document.errors[0].message);
  const top = isMap(document.contents) ? document.contents : (document.createNode({}) as YAMLMap);
  const environments = top.get('environment_overrides', true);
  const overrides = [
    ...[['dev'], ['prod'], ['env', 'dev'], ['env', 'prod']].map((path) => top.getIn(path, true)),
    ...(isMap(environments) ? environments.items.map(({ value }) => value) : []),
  ];
  Object.assign(document, { contents: top });
  return {
    top,
    layers: [top, ...overrides.filter(isMap)],
    print: () => document.toString({ lineWidth: 0, verifyAliasOrder: false }),
  };
}

const alwaysIgnored = ['/.github', '/.vscode', '/.idea', '/.rillcloud'];

/** Tells the paths that Rill does not read, given the text of `rill.yaml`. */
export function ignoredByRill(text: string): (path: string) => boolean {
  const listed = parseDocument(text, { schema: 'failsafe' }).get('ignore_paths');
  const ignored = [...alwaysIgnored, ...(isSeq(listed) ? listed.items.map(String) : [])];
  return (path) => ignored.some((each) => `/${path}/`.startsWith(each.replace(/\/?$/, '/')));
}
