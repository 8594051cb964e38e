import type { SluiceError } from '../../base/errors.ts';
import type { Observer } from '../../base/events.ts';
import { surveyValue } from '../origin/caller.ts';
import { checkLimit } from '../origin/failure.ts';
import type { Methods } from './library/methods.ts';
import type { Template } from './syntax/tree.ts';
import { valueModel, type JinjaValue } from './values/value.ts';

/** A file of the library that does not parse. Only a template that needs it fails. */
export interface BrokenFile {
  readonly error: SluiceError;
  readonly text: string;
}

export interface JinjaContext {
  /** The template's variables. Each is read only when the template names it, so a getter may throw. */
  readonly variables: Readonly<Record<string, JinjaValue>>;
  /** The library's files, by path. Their macros are in scope, and they can be imported and included. */
  readonly library?: ReadonlyMap<string, Template | BrokenFile> | undefined;
  /** Methods that every value has, besides Python's. */
  readonly methods?: Methods | undefined;
  readonly observer?: Observer | undefined;
}

export class JinjaScope {
  readonly context: JinjaContext;
  readonly own = new Map<string, JinjaValue>();
  /** Names whose definitions failed. They must not pass for undefined ones, which print as nothing. */
  readonly broken = new Map<string, SluiceError>();
  readonly #outer: JinjaScope | undefined;
  readonly #meter: { steps: number; depth: number };

  constructor(context: JinjaContext, outer?: JinjaScope) {
    this.context = context;
    this.#outer = outer;
    this.#meter = outer ? outer.#meter : { steps: 0, depth: 0 };
  }

  get outermost(): JinjaScope {
    return this.#outer?.outermost ?? this;
  }

  get(name: string): JinjaValue {
    if (this.own.has(name)) return this.own.get(name);
    if (this.#outer) return this.#outer.get(name);
    const error = this.broken.get(name);
    if (error) throw error;
    return Object.hasOwn(this.context.variables, name) ? this.context.variables[name] : undefined;
  }

  inner(names: Iterable<readonly [string, JinjaValue]> = []): JinjaScope {
    const scope = new JinjaScope(this.context, this);
    for (const [name, value] of names) scope.own.set(name, value);
    return scope;
  }

  /** Counts a step against the limits that Go templates have too. */
  step<Result>(work: () => Result): Result {
    checkLimit('steps', ++this.#meter.steps);
    checkLimit('depth', ++this.#meter.depth);
    try {
      return work();
    } finally {
      this.#meter.depth--;
    }
  }

  /** Counts the cost of a value against the limit on steps, when it is made or before it is walked. */
  charge<Handled extends JinjaValue>(value: Handled): Handled {
    checkLimit('steps', (this.#meter.steps += surveyValue<JinjaValue>(value, valueModel).cost));
    return value;
  }
}
