import { randomUUID } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { packRows, unpackRows } from '../../connectors/databases/spool.ts';
import { textSetting } from '../../connectors/driver.ts';
import type { RowSource } from '../../engines/table-writer.ts';
import { renderProperties } from '../../drivers/settings.ts';
import { messageOf, SluiceError } from '../../base/errors.ts';
import type { ModelStage } from '../../project/model.ts';
import type { Row, RowStream } from '../../base/values/result.ts';
import { templateContext, type BuildContext, type RunTemplateData } from '../build-context.ts';
import { withPlace } from '../failure.ts';

const partRows = 50_000;
const removalMs = 30_000;

/**
 * Rows on their way to another connector are all written to the model's `stage`, and then loaded from there.
 * The table is the same either way, so a test skips a stage that is not `live`.
 */
export function throughStage(build: BuildContext, data: RunTemplateData, source: RowSource) {
  const { stage } = build.model;
  const isBarred = (name: string): boolean =>
    build.connectors.kindOf(name) === 'store' && build.connectors.isIsolated(name);
  if (!stage || 'sql' in source || isBarred(stage.connector)) return { source, removeStaged: async () => {} };

  let area: Awaited<ReturnType<typeof openArea>> | undefined;
  const open = async (): Promise<RowStream> => {
    area = await withPlace(stage.place, () => openArea(build, stage, data));
    const { columns, batches } = await source.open();
    await area.write(batches);
    return { columns, batches: area.read() };
  };
  const removeStaged = async (): Promise<void> =>
    area?.remove().catch((error: unknown) => {
      const message = `its staged files are left, as ${area?.prefix}-*.rows: ${messageOf(error)}`;
      build.observer({
        type: 'warning',
        message: build.connectors.redaction.apply(message),
        place: stage.place,
      });
    });
  return { source: { open }, removeStaged };
}

/** The files of one run. They hold Sluice's own values, as Parquet would round the widest integers. */
async function openArea(
  build: BuildContext,
  { connector, place, properties: values }: ModelStage,
  data: RunTemplateData,
) {
  const store = await build.connectors.objectStore(connector);
  const properties = renderProperties(
    { values, texts: undefined, place },
    templateContext(build, connector, data),
  );
  const path = textSetting(properties, 'path');
  if (path === undefined) throw new SluiceError('project', 'its stage needs a `path`');
  const prefix = `${path.replace(/\/+$/, '')}/sluice-${randomUUID()}`;
  const options = { properties, signal: build.signal };
  const uris: string[] = [];

  return {
    prefix,
    async write(batches: RowStream['batches']): Promise<void> {
      let rows: Row[] = [];
      const flush = async (): Promise<void> => {
        const uri = `${prefix}-${uris.length}.rows`;
        // The name is noted first, because an upload whose answer is lost may still have made the file.
        uris.push(uri);
        await store.put(uri, packRows(rows), options);
        rows = [];
      };
      for await (const batch of batches) {
        rows = rows.concat(batch);
        if (rows.length >= partRows) await flush();
      }
      if (rows.length > 0) await flush();
    },

    async *read(): AsyncGenerator<readonly Row[]> {
      for (const uri of uris) {
        const files = await store.list(uri, { ...options, namesOnly: true });
        const copies = await store.fetch(files, options);
        const content = await readFile(copies.paths[0] ?? uri).finally(() => copies.release());
        yield unpackRows(content);
      }
    },

    /** This ignores the model's signal, which may have fired. It stops at the first refusal, as the rest would fail too. */
    async remove(): Promise<void> {
      for (const uri of uris) await store.remove(uri, { ...options, signal: AbortSignal.timeout(removalMs) });
    },
  };
}
