import { textSetting } from '../../connectors/driver.ts';
import { describeGlob, listGlob } from '../../drivers/glob.ts';
import { SluiceError, sourceText, type SourceText } from '../../base/errors.ts';
import type { ResolverCall } from '../../project/resource.ts';
import type { Result } from '../../base/values/result.ts';
import { renderSqlFor, templateContext, type BuildContext, type RunTemplateData } from '../build-context.ts';
import { withPlace } from '../failure.ts';
import { sameName } from '../../project/names.ts';
import { replacedDatabase } from '../reads/outside-database.ts';
import { dataForTemplates } from './run-values.ts';

/** What the templates of `partitions` and `state` see. As in an API, an absent key is no error. */
export function callData(args: Readonly<Record<string, unknown>>): RunTemplateData {
  return { state: {}, args, strict: false };
}

/**
 * Runs the resolver of a model's `partitions` or `state`.
 *
 * @param query reads the output connector from inside a write
 */
export function runModelCall(
  build: BuildContext,
  call: ResolverCall,
  data: RunTemplateData,
  query?: (sql: string) => Promise<Result>,
): Promise<Result> {
  const { connectors, signal, model } = build;
  return withPlace(call.place, async () => {
    const connector = connectorOf(build, call);
    if (call.resolver === 'glob')
      return listGlob(call, connectors, templateContext(build, connector, data), { signal }, (glob) =>
        build.standIns.files(glob),
      );
    if (call.resolver !== 'sql') return build.resolve(call, data);

    const source: SourceText =
      call.texts?.sql ?? sourceText(textSetting(call.properties, 'sql') ?? '', model.place);
    const values = dataForTemplates(build, [source], data);
    const connection = replacedDatabase(build, connector) ?? (await connectors.open(connector));
    const sql = await renderSqlFor(build, connection, source, values);
    const result = await (query ? query(sql) : connection.query(sql, { signal }));
    return {
      columns: result.columns,
      rows: result.rows.slice(0, Number(call.properties.limit ?? 0) || undefined),
    };
  });
}

export async function noPartitionsError(
  build: BuildContext,
  call: ResolverCall,
  data: RunTemplateData,
): Promise<SluiceError> {
  const context = templateContext(build, connectorOf(build, call), data);
  const cause =
    call.resolver === 'glob'
      ? `: its glob gives none for ${await describeGlob(call, build.connectors, context)}`
      : '';
  return new SluiceError('project', `it has no partitions, so there is nothing to build${cause}`, {
    place: call.place,
  });
}

/** Whether the call can be answered from inside a write to the model's table. */
export function readsOutput(build: BuildContext, call: ResolverCall): boolean {
  return call.resolver === 'sql' && sameName(connectorOf(build, call), build.engine.name);
}

function connectorOf({ definition }: BuildContext, call: ResolverCall): string {
  return textSetting(call.properties, 'connector') ?? definition.olapConnector;
}
