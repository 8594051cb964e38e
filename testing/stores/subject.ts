import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { open, projectFolder, sandboxOn } from '../models/project.ts';
import type { Sandbox } from '../../src/connectors/sandbox.ts';
import { startFront } from './front.ts';

export type Files = Record<string, string | Buffer>;
type Settings = Record<string, unknown>;

/** A store under test, as the contract's tests see it. */
export interface StoreSubject {
  readonly driver: string;
  port(): number;
  /** Settings that reach its server at this port. */
  settings(port: number): Settings;
  /** The same, with a secret that is wrong. */
  wrongSettings(port: number, secret: string): Settings;
  /** What the server says to those. */
  readonly refusal: RegExp;
  /** What comes before a key in a URI. */
  root(bucket: string, port: number): string;
  /** Makes a bucket of these files, by other means than the driver. */
  fill(bucket: string, files: Files): Promise<void>;
  /** Absent where there is no listing and no writing. */
  keys?(bucket: string): Promise<string[]>;
  /** Whether its server takes keys with `..` and empty folders. */
  readonly takesAnyKey?: boolean;
}

let buckets = 0;

/** A new bucket, reached through a front that can fail. */
export async function bucketOf(subject: StoreSubject, files: Files) {
  const name = `bucket-${process.pid}-${++buckets}`;
  await subject.fill(name, files);
  const front = await startFront(subject.port());
  const settings = subject.settings(front.port);
  return {
    name,
    front,
    settings,
    root: subject.root(name, front.port),
    /** A project in which the bucket's connector is `lake`, and is live. */
    project: (project: Record<string, object> = {}, more: Settings = {}, sandbox: Partial<Sandbox> = {}) =>
      openProject(
        { 'connectors/lake.yaml': connector(subject.driver, { ...settings, ...more }), ...project },
        sandbox,
      ),
  };
}

export function connector(driver: string, settings: Settings): object {
  return { type: 'connector', driver, ...settings };
}

/** Always in a sandbox, where DuckDB cannot download an extension. A mapping with no `type` is a model. */
export async function openProject(files: Record<string, string | object>, sandbox: Partial<Sandbox> = {}) {
  const folder = projectFolder({ 'rill.yaml': 'models: { retry: { attempts: 1 } }', ...files });
  const project = await open(folder, { sandbox: sandboxOn('duckdb', { live: ['lake'], ...sandbox }) });
  const glob = async (properties: Settings) =>
    (await project.runtime.resolve({ resolver: 'glob', properties })).rows;
  return { ...project, folder, glob };
}

/** Gives the current test a temporary folder of its own, and a way to see the copies in it. */
export function watchCopies() {
  const folder = mkdtempSync(join(tmpdir(), 'sluice-watched-'));
  vi.stubEnv('TMPDIR', folder);
  onTestFinished(() => {
    vi.unstubAllEnvs();
    rmSync(folder, { recursive: true });
  });
  return () => readdirSync(folder).filter((name) => !name.startsWith('sluice-models-'));
}

export function numbersCsv(count: number): string {
  return `n\n${Array.from({ length: count }, (_, n) => `${n}\n`).join('')}`;
}

export function failureOf(work: Promise<unknown>): Promise<Error & { kind: string }> {
  return work.then(
    () => Promise.reject(new Error('it did not fail')),
    (error) => error,
  );
}
