import { z } from 'zod';
import type { SourceText } from '../../base/errors.ts';
import { isTrueText } from '../../base/text/flags.ts';
import { engineOfDriver } from '../../engines/engines.ts';
import { outputProperties } from '../../engines/table-writer.ts';
import { connectorSettings } from '../connectors/read-connector.ts';
import { type Model, type ModelOutput, type ModelStage } from '../model.ts';
import type { ProjectContext } from '../graph/table-reads.ts';
import type { YamlSection } from '../files/yaml-section.ts';

const strategySchema = z.enum(['append', 'merge', 'partition_overwrite']);
const typeSchema = z
  .string()
  .toUpperCase()
  .pipe(z.enum(['TABLE', 'VIEW', 'DICTIONARY']));

export function readOutput(
  model: YamlSection,
  { name, plainName }: Pick<Model, 'name' | 'plainName'>,
  project: ProjectContext,
): { output: ModelOutput; materialize: boolean | undefined } {
  const block = model.mapping('output') ?? model.at('output');
  const properties = outputProperties.flatMap((key): [string, SourceText][] => {
    const text = block.sourceText(key);
    return text ? [[key, text]] : [];
  });
  const keepsPlainName = plainName !== undefined && !block.has('table');
  if (keepsPlainName) model.differs('model-namespace', ['namespace']);
  const output: ModelOutput = {
    connector: block.text('connector') ?? project.olapConnector,
    table: block.text('table') ?? plainName ?? name,
    tableInRill: keepsPlainName ? name : undefined,
    incrementalStrategy:
      block.get('incremental_strategy', strategySchema) ?? strategyDespiteKey(model, project),
    uniqueKey: block.names('unique_key') ?? [],
    partitionBy: block.text('partition_by'),
    type: block.get('type', typeSchema),
    properties: Object.fromEntries(properties),
    place: block.place(),
  };
  const [inner, outer] = [block.flag('materialize'), model.flag('materialize')];
  const byDefault = isTrueText(project.variables['rill.models.default_materialize']) || undefined;
  const capabilities = engineOfDriver(project.driverOf(output.connector))?.capabilities;
  if (capabilities?.mergesByKey && output.incrementalStrategy === 'merge' && !block.has('unique_key')) {
    block.lacks('the merge strategy needs "unique_key": the columns that identify a row');
  }
  // Sluice writes only to engines, and says so when it builds a model that exports files.
  block.close(capabilities?.buildsModels ? [] : ['path', 'format', 'file_size_limit_bytes']);
  return { output, materialize: output.type ? output.type !== 'VIEW' : (outer ?? inner ?? byDefault) };
}

/** Where only a table's engine can merge rows, Rill ignores `unique_key`, and appends unless that engine merges. */
function strategyDespiteKey(model: YamlSection, project: ProjectContext): 'append' | undefined {
  const block = model.at('output');
  const engine = engineOfDriver(project.driverOf(block.text('connector') ?? project.ownOlapConnector));
  const adds = model.flag('incremental') && !model.has('partitions') && !model.has('splits');
  const merges = /ReplacingMergeTree|\{\{/.test(block.text(block.spelling('engine_full', 'engine')) ?? '');
  if (!engine?.capabilities.hasTableEngines || !adds || merges || !block.has('unique_key')) return undefined;
  block.warn(
    `on ${engine.title}, "unique_key" merges no rows without "engine: ReplacingMergeTree"`,
    'unique_key',
  );
  return 'append';
}

export function readStage(model: YamlSection): ModelStage | undefined {
  const block = model.mapping('stage');
  if (!block) return undefined;
  const connector = block.text('connector') ?? '';
  if (!block.has('connector')) block.fail('"stage" needs a "connector"');
  return { connector, properties: connectorSettings(block).settings, place: block.place() };
}
