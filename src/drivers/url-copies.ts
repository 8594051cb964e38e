import type { Row, RowStream } from '../base/values/result.ts';
import type { StatementOptions } from '../connectors/connection.ts';
import type { LocalCopies, StoredFile, StoreOptions } from '../connectors/driver.ts';
import type { CopiedFile, RemoteFiles, StoreSecret } from '../connectors/data-files.ts';
import type { Engine } from '../engines/engine.ts';
import {
  storeFor,
  type Choice,
  type ChosenStore,
  type StoreConnectors,
} from '../connectors/stores/choice.ts';
import { maskedUri, noMatchError } from '../connectors/stores/schemes.ts';

/** The local copies that one statement, or one run of a model, reads. */
export class UrlCopies implements RemoteFiles {
  readonly #connectors: StoreConnectors;
  readonly #choice: Choice;
  readonly #options: () => StoreOptions;
  readonly #held: LocalCopies[] = [];

  /** @param options called only once a store may connect, because rendering them can need its secrets */
  constructor(connectors: StoreConnectors, choice: Choice, options: () => StoreOptions) {
    this.#connectors = connectors;
    this.#choice = choice;
    this.#options = options;
  }

  async list(pattern: string, secrets: readonly StoreSecret[]): Promise<string[]> {
    const { files } = await this.#match(pattern, secrets, false);
    return files.map(({ uri }) => maskedUri(uri, this.#connectors.redaction));
  }

  async copy(patterns: readonly string[], secrets: readonly StoreSecret[] = []): Promise<CopiedFile[][]> {
    const matches = [];
    for (const pattern of patterns) {
      const match = await this.#match(pattern, secrets, true);
      if (match.files.length === 0) throw noMatchError(pattern, match.name);
      matches.push(match);
    }
    const paths = new Map<StoredFile, string | undefined>();
    for (const store of new Set(matches.map((match) => match.store))) {
      const files = matches.filter((match) => match.store === store).flatMap((match) => match.files);
      const copies = await store.fetch(files, this.#options());
      this.#held.push(copies);
      files.forEach((file, index) => paths.set(file, copies.paths[index]));
    }
    return matches.map(({ files }) =>
      files.map((file) => ({
        uri: maskedUri(file.uri, this.#connectors.redaction),
        path: paths.get(file) ?? '',
      })),
    );
  }

  async release(): Promise<void> {
    await Promise.all(this.#held.splice(0).map((copies) => copies.release()));
  }

  /** Runs a task, and removes the copies if it fails. After a success the caller must release them. */
  async releasingOnFailure<T>(task: () => Promise<T>): Promise<T> {
    try {
      return await task();
    } catch (error) {
      await this.release();
      throw error;
    }
  }

  async #match(
    pattern: string,
    secrets: readonly StoreSecret[],
    namesOnly: boolean,
  ): Promise<ChosenStore & { files: StoredFile[] }> {
    const chosen = await storeFor(this.#connectors, pattern, { ...this.#choice, secrets });
    const files = await chosen.store.list(pattern, { ...this.#options(), namesOnly });
    return { ...chosen, files: files.sort((a, b) => (a.path < b.path ? -1 : 1)) };
  }
}

/** Wraps an engine so that its queries read URLs from local copies. A model makes its copies itself. */
export function withUrlCopies(engine: Engine, connectors: StoreConnectors): Engine {
  const { localise } = engine;
  if (!localise) return engine;

  const withCopies =
    <Options extends StatementOptions, T>(
      run: (sql: string, options?: Options) => Promise<T>,
      finish: (result: T, copies: UrlCopies) => Promise<T>,
    ) =>
    (sql: string, options?: Options): Promise<T> => {
      if (!sql.includes('://')) return run(sql, options);
      const copies = new UrlCopies(connectors, { reader: engine.name }, () => ({ signal: options?.signal }));
      return copies.releasingOnFailure(async () => {
        const [local = sql] = await localise([sql], copies);
        return finish(await run(local, options), copies);
      });
    };
  return {
    ...engine,
    query: withCopies(engine.query.bind(engine), releaseNow),
    describe: withCopies(engine.describe.bind(engine), releaseNow),
    stream: withCopies(engine.stream.bind(engine), releaseAfterRows),
  };
}

async function releaseNow<T>(result: T, copies: UrlCopies): Promise<T> {
  await copies.release();
  return result;
}

async function releaseAfterRows({ columns, batches }: RowStream, copies: UrlCopies): Promise<RowStream> {
  async function* thenRelease(): AsyncGenerator<readonly Row[]> {
    try {
      yield* batches;
    } finally {
      await copies.release();
    }
  }
  return { columns, batches: thenRelease() };
}
