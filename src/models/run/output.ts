import { partitionColumn, type TableShape, type IncrementalStrategy } from '../../engines/table-writer.ts';
import { SluiceError } from '../../base/errors.ts';
import { attachesDatabase } from '../../project/models/hooks.ts';
import { renderText } from '../../templates/go/index.ts';
import { templateContext, type BuildContext, type RunTemplateData } from '../build-context.ts';
import { sameName } from '../../project/names.ts';

interface ResolvedOutput {
  readonly shape: TableShape;
  readonly strategy: IncrementalStrategy;
  /** Whether each row carries its partition's key. */
  readonly tagsRows: boolean;
}

/** What the model's `output` comes to, with the defaults filled in. */
export function resolveOutput(build: BuildContext, data: RunTemplateData): ResolvedOutput {
  const { model, engine } = build;
  const { uniqueKey, partitionBy, incrementalStrategy: asked } = model.output;
  const strategy =
    asked ?? (uniqueKey.length > 0 ? 'merge' : model.partitions ? 'partition_overwrite' : 'append');
  const context = templateContext(build, engine.name, data);
  const clauses = Object.entries(model.output.properties).flatMap(([key, source]): [string, string][] => {
    // A test ignores the credentials, so it need not have them. The hooks are rendered as SQL.
    const isUnused =
      key.endsWith('_exec') || (key.startsWith('dictionary_source') && build.connectors.sandboxed);
    return isUnused ? [] : [[key, renderText(source, context)]];
  });
  const written: TableShape = {
    kind: kindOf(build),
    uniqueKey,
    partitionBy,
    properties: Object.fromEntries(clauses),
  };

  const key = partitionBy ?? /\bPARTITION\s+BY\s+(\S+)/i.exec(written.properties.engine_full ?? '')?.[1];
  const hasKey = key !== undefined && key !== partitionColumn;
  const adds = model.incremental || model.partitions !== undefined;
  const tagsRows = adds && strategy === 'partition_overwrite' && !hasKey;
  if (tagsRows && !model.partitions) {
    throw new SluiceError('project', 'partition_overwrite needs `partitions`, or output.partition_by');
  }
  const shape = tagsRows ? { ...written, partitionBy: partitionColumn } : written;
  engine.tables.check(asked ? written : shape, adds ? strategy : undefined);
  return { shape, strategy, tagsRows };
}

function kindOf({ model }: BuildContext): TableShape['kind'] {
  const { input, output, materialize } = model;
  if (output.type === 'DICTIONARY') return 'dictionary';
  // A view would outlast the database that a hook attaches for it.
  const canBeView =
    input.sql !== undefined && !attachesDatabase(model) && sameName(input.connector, output.connector);
  return canBeView && !materialize ? 'view' : 'table';
}
