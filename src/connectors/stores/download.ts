import { createWriteStream } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { dirname } from 'node:path';
import { PassThrough } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import pLimit from 'p-limit';
import { untilAborted } from '../../base/async/abort.ts';
import type { ObjectBody } from './vendor.ts';

const concurrency = 8;

/** Writes a body to a file as it arrives. `count` is given the bytes written so far, and may throw. */
export async function saveBody(
  open: () => Promise<ObjectBody>,
  path: string,
  signal: AbortSignal,
  count: (bytes: number) => void,
): Promise<void> {
  await mkdir(dirname(path), { recursive: true });
  // A body that arrives after the abort has no reader, so its error would otherwise be uncaught.
  const opening = open().then((body) => ({ ...body, stream: body.stream.on('error', () => {}) }));
  const { stream, encoding } = await untilAborted(opening, signal);
  // An engine unpacks a file whose name ends in .gz, so such a file must stay packed.
  const unpacks = encoding === 'gzip' && !/\.gz$/i.test(path);
  async function* counted(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    let bytes = 0;
    for await (const chunk of chunks) {
      bytes += chunk.length;
      count(bytes);
      yield chunk;
    }
  }
  const unpacker = unpacks ? createGunzip() : new PassThrough();
  await pipeline(stream, unpacker, counted, createWriteStream(path), { signal });
}

/** Runs a task for each item, a few at a time. The first failure stops the others, and waits for them. */
export async function forEachConcurrently<Item>(
  items: readonly Item[],
  signal: AbortSignal,
  task: (item: Item, index: number, signal: AbortSignal) => Promise<unknown>,
): Promise<void> {
  const failure = new AbortController();
  const stopped = AbortSignal.any([signal, failure.signal]);
  const limit = pLimit(concurrency);
  const start = async (item: Item, index: number): Promise<void> => {
    if (!stopped.aborted) await task(item, index, stopped).catch((error: unknown) => failure.abort(error));
  };
  await Promise.all(items.map((item, index) => limit(start, item, index)));
  stopped.throwIfAborted();
}
