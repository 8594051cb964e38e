import { toJson, type ProjectDefinition, type Result, type SluiceError } from '../../../src/index.ts';
import type { World } from '../rows/world.ts';
import type { Usage } from '../usage/usage.ts';
import type { User } from '../users.ts';
import type { Outcome, Trial } from '../workbench.ts';

export interface Question {
  readonly resolver: string;
  readonly properties: Readonly<Record<string, unknown>>;
  readonly args?: Readonly<Record<string, unknown>> | undefined;
  /** Undefined for an anonymous caller. */
  readonly caller?: User | 'unchecked' | undefined;
}

/** A test without its rows, which `--update` writes. */
export interface Draft extends Question {
  readonly name: string;
  /** The part of the result that is known beforehand. */
  readonly result?: Readonly<Record<string, unknown>> | undefined;
  /** The rows that it gave when it was asked. */
  readonly answer?: Result | undefined;
  /** Models to refresh twice before asking. */
  readonly refresh?: string | undefined;
  /** Why it proves less than it should. */
  readonly doubt?: string | undefined;
  /** Why it cannot be asked. */
  readonly error?: SluiceError | undefined;
  /** All of the reasons, where there are several. */
  readonly failures?: readonly string[] | undefined;
}

export interface Section {
  readonly title: string;
  readonly tests: readonly Draft[];
}

/** What tests are drafted with. Each is asked before it is written down. */
export interface Desk extends Trial {
  readonly project: ProjectDefinition;
  readonly usage: Usage;
  readonly world: World;
  readonly users: readonly User[];
  /** Is tested only where they fare otherwise than every user. */
  readonly stranger: User;
}

export function put({ resolver, properties, args, caller }: Question, desk: Desk): Promise<Outcome> {
  const claims = caller === 'unchecked' ? { skipChecks: true } : caller && { attributes: caller.attributes };
  return desk.ask({ resolver, properties, args, claims });
}

export function draftOf(name: string, question: Question, { result, error }: Outcome): Draft {
  if (result)
    return { name, ...question, answer: result, doubt: hasValues(result) ? undefined : 'It finds no rows.' };
  if (error.kind !== 'denied') return { name, ...question, error };
  if (error.code === 'access_denied') return { name, ...question, result: { error: 'action not allowed' } };
  const doubt = `The policy fails for this user, which denies them: ${error.message.split('\n')[0]}`;
  return { name, ...question, result: { error: 'security policy' }, doubt };
}

/** An aggregate over no rows is one row of NULLs and zeros. */
export function hasValues(result: Result | undefined): boolean {
  const [first, second] = result?.rows ?? [];
  return second !== undefined || (first?.some((value) => value !== null && value !== 0) ?? false);
}

export function sameRows(a: Result | undefined, b: Result | undefined): boolean {
  const sorted = (result: Result | undefined) => result?.rows.map(toJson).sort().join('\n');
  return sorted(a) === sorted(b);
}
