import type { Observer } from '../base/events.ts';
import { isRecord } from '../base/values/result.ts';

export type NamedValues = Readonly<Record<string, unknown>>;

export interface DbviewRequest {
  /** The caller's arguments, which are the view's parameters. */
  readonly args: NamedValues;
  readonly attributes: NamedValues;
  /** `ctx` and `placeholders` override what the context file gives. */
  readonly ctx: NamedValues | undefined;
  readonly placeholders: NamedValues | undefined;
  readonly variables: Readonly<Record<string, string>>;
  readonly observer: Observer | undefined;
  readonly signal: AbortSignal | undefined;
}

/** Lists the view's parameters. A null argument counts as not given. */
export function parametersOf({ args }: DbviewRequest): NamedValues {
  return Object.fromEntries(Object.entries(args).filter(([, value]) => value != null));
}

/** Converts the caller's claims to the shape of Squirrels' `user`. */
export function userOf({ attributes }: DbviewRequest): NamedValues {
  const { custom_fields: fields, ...others } = attributes;
  const username = others.username ?? others.email ?? others.name;
  const level = others.admin === true ? 'admin' : username === undefined ? 'guest' : 'member';
  return {
    username: username ?? '',
    access_level: others.access_level ?? level,
    custom_fields: { ...others, ...(isRecord(fields) && fields) },
  };
}
