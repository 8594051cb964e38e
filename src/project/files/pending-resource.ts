import { SluiceError } from '../../base/errors.ts';
import { type Declaration, type Undeclared } from './declaration.ts';
import type { ResourceDraft } from '../graph/table-reads.ts';
import type { Findings } from './yaml-section.ts';

/** A resource that is being read. A shared file counts as one too, with no kind and its path for a name. */
export interface PendingResource {
  readonly declaration: Declaration | Undeclared;
  readonly findings: Findings;
  draft?: ResourceDraft | undefined;
}

export function pendingResource(kind: Undeclared['kind'], name: string): PendingResource {
  return { declaration: { kind, name }, findings: { errors: [], warnings: [] } };
}

/** Runs `read`. If it fails, this records the error among the findings and gives undefined. */
export async function tryReading<T>(
  { findings }: PendingResource,
  read: () => Promise<T>,
): Promise<T | undefined> {
  try {
    return await read();
  } catch (error) {
    if (!(error instanceof SluiceError)) throw error;
    findings.errors.push(new SluiceError('project', error.message, { place: error.place }));
    return undefined;
  }
}
