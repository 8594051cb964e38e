import { engineOfDriver } from '../../engines/engines.ts';
import type { YamlSection } from '../files/yaml-section.ts';
import type { Model } from '../model.ts';
import { findByName } from '../names.ts';
import type { ProjectSettings } from '../settings/project-settings.ts';
import { isKnownConnector } from './driver-settings.ts';

/**
 * Reports why Rill would not build a model on its connectors, and gives the driver of its input. It judges the
 * project's own OLAP connector, whichever engine stands in for that in a test.
 */
export function reportModelConnectors(
  model: Model,
  section: YamlSection,
  {
    connectors,
    olapConnector,
    variables,
  }: Pick<ProjectSettings, 'connectors' | 'olapConnector' | 'variables'>,
): string {
  const readsFiles = !model.input.sql && Object.keys(model.input.properties).length > 0;
  const input = section.has('connector') || readsFiles ? model.input.connector : olapConnector;
  const output = section.at('output').has('connector') ? model.output.connector : olapConnector;
  const driverOf = (name: string) => findByName(connectors, name)?.driver ?? name.toLowerCase();
  for (const [name, keys] of [
    [input, ['connector']],
    [output, ['output', 'connector']],
  ] as const) {
    const spelt = findByName(connectors, name)?.name ?? name.toLowerCase();
    const isKnown = findByName(connectors, name) ?? engineOfDriver(spelt);
    if (isKnown && spelt !== name) section.differs('connector-case', keys, `"${name}" is spelt "${spelt}"`);
  }

  const isDuckdb = (name: string) => engineOfDriver(driverOf(name))?.capabilities.parsedByDuckdb;
  const secrets = isDuckdb(input) ? model.input.createSecretsFromConnectors : undefined;
  for (const name of secrets ?? []) {
    if (name !== '' && !isKnownConnector(name, driverOf(name)))
      section.differs('unknown-driver', ['create_secrets_from_connectors'], `"${name}"`);
  }
  if (model.stage && isDuckdb(model.stage.connector))
    section.differs('wrong-type', ['stage', 'connector'], 'the connector of a stage must be an object store');

  const engine = engineOfDriver(driverOf(output));
  const readsEngine = engineOfDriver(driverOf(input)) !== undefined;
  if (engine && readsEngine && input.toLowerCase() !== output.toLowerCase())
    section.differs('model-across-engines', ['connector'], `from "${input}" to "${output}"`);

  const connector = findByName(connectors, output);
  const setting = (key: string) => variables[`connector.${output}.${key}`] ?? connector?.settings[key];
  const isExternal = engine?.capabilities.needsServer
    ? !setting('managed')
    : setting('path') || setting('attach');
  const mode = setting('mode') ?? (isExternal ? 'read' : 'readwrite');
  if (engine?.capabilities.buildsModels && connector && mode === 'read')
    section.differs('read-only-connector', ['output'], `the connector "${output}"`);
  return driverOf(input);
}
