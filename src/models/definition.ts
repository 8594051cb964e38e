// What a table was built from, as Rill counts it. Unlike the spec hash, a change here never drops an incremental model's rows.
import type { BuildContext } from './build-context.ts';
import type { ModelNode } from './graph.ts';
import { localFilesHash } from './input/files.ts';
import { hashOf } from './plan.ts';

/**
 * Hashes each model's spec, its timeout, its local files and the definitions of the models that it reads. The
 * hash is stored, and a change rebuilds a model that is not incremental, so what it covers must stay as it is.
 */
export class ModelDefinitions {
  readonly #latest = new Map<string, string>();

  /** The parents must have been hashed before. */
  async hash(build: BuildContext, spec: string, parents: readonly ModelNode[]): Promise<string> {
    const { name, timeoutMs } = build.model;
    const inherited = parents
      .flatMap((parent) => (parent.fixture ? [] : (this.#latest.get(parent.name) ?? [])))
      .sort();
    const hash = hashOf([spec, timeoutMs, await localFilesHash(build), inherited]);
    this.#latest.set(name, hash);
    return hash;
  }
}
