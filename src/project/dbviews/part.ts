import { SluiceError } from '../../base/errors.ts';
import { type Declaration, type Undeclared } from '../declaration.ts';
import type { Draft } from '../reads.ts';
import type { Findings } from '../section.ts';

/** A resource or a file on its way through the reader. A file that is no resource has no kind, and its path for a name. */
export interface Part {
  readonly declaration: Declaration | Undeclared;
  readonly findings: Findings;
  draft?: Draft | undefined;
}

export function newPart(kind: Undeclared['kind'], name: string): Part {
  return { declaration: { kind, name }, findings: { errors: [], warnings: [] } };
}

/** Undefined if `read` fails, which is then an error of the part. */
export async function attempt<T>({ findings }: Part, read: () => Promise<T>): Promise<T | undefined> {
  try {
    return await read();
  } catch (error) {
    if (!(error instanceof SluiceError)) throw error;
    findings.errors.push(new SluiceError('project', error.message, { place: error.place }));
    return undefined;
  }
}
