import { createWriteStream } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { dirname } from 'node:path';
import { PassThrough } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { untilAborted } from '../../base/async/abort.ts';
import type { Body } from './vendor.ts';

const sideBySide = 8;

/** Writes a body to a file as it arrives. `count` hears of the bytes written so far, and may throw. */
export async function save(
  open: () => Promise<Body>,
  path: string,
  signal: AbortSignal,
  count: (bytes: number) => void,
): Promise<void> {
  await mkdir(dirname(path), { recursive: true });
  // A body that arrives after the signal has no reader to hear it fail.
  const opening = open().then((body) => ({ ...body, stream: body.stream.on('error', () => {}) }));
  const { stream, encoding } = await untilAborted(opening, signal);
  // A reader goes by the name, so what is called .gz stays packed.
  const unpacks = encoding === 'gzip' && !/\.gz$/i.test(path);
  async function* counted(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    let bytes = 0;
    for await (const chunk of chunks) {
      count((bytes += chunk.length));
      yield chunk;
    }
  }
  await pipeline(stream, unpacks ? createGunzip() : new PassThrough(), counted, createWriteStream(path), {
    signal,
  });
}

/** Runs a task for each item, a few at a time. The first failure stops the others, and waits for them. */
export async function forEachAtOnce<Item>(
  items: readonly Item[],
  signal: AbortSignal,
  task: (item: Item, index: number, signal: AbortSignal) => Promise<unknown>,
): Promise<void> {
  signal.throwIfAborted();
  const controller = new AbortController();
  const forward = (): void => controller.abort(signal.reason);
  signal.addEventListener('abort', forward);
  const queue = items.entries();
  const work = async (): Promise<void> => {
    for (const [index, item] of queue) {
      controller.signal.throwIfAborted();
      await task(item, index, controller.signal);
    }
  };
  await Promise.all(
    Array.from({ length: sideBySide }, () => work().catch((error: unknown) => controller.abort(error))),
  );
  signal.removeEventListener('abort', forward);
  controller.signal.throwIfAborted();
}
