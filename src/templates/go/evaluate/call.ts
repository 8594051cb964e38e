import { fail, Failure } from '../../origin/failure.ts';
import type { TemplateFunction } from '../functions/signature.ts';
import { checkLimit, costOf } from '../../origin/limits.ts';
import { isText, stringOf } from '../../origin/text.ts';
import { fromCaller, survey } from '../values/taint.ts';
import { Dict, isList, unwrap, type Value } from '../values/value.ts';
import type { Evaluation, Run } from './run.ts';

export interface Argument {
  readonly value: Value;
  readonly literal: boolean;
}

/** Checks the arguments against the function's signature, calls it, and gives the result its origin. */
export function* call(
  run: Run,
  name: string,
  callee: TemplateFunction,
  given: readonly Argument[],
): Evaluation<Value> {
  const { parameters, rest } = callee;
  const miscounted = (): never => {
    const wanted = `${rest ? 'at least ' : ''}${parameters.length} argument${parameters.length === 1 ? '' : 's'}`;
    return fail(`expected ${wanted}, got ${given.length}`);
  };
  try {
    if (given.length < parameters.length) miscounted();
    let tainted = false;
    const values = given.map(({ value, literal }, at) => {
      const parameter = parameters[at] ?? rest ?? miscounted();
      if (parameter.flow === 'held') run.spend(isText(value) ? stringOf(value).length / 1024 : 0);
      else {
        const found = survey(value);
        run.spend(found.cost);
        tainted ||= found.tainted && parameter.flow === 'taints';
      }
      return parameter.read(value, literal);
    });
    const returned = callee.run(values, run);
    const result = returned instanceof Promise ? yield returned : returned;
    if (!given.some(({ value }) => value === result)) payFor(run, result);
    return (tainted ? fromCaller(result) : result) ?? null;
  } catch (error) {
    if (error instanceof Failure) error.message = `${name}: ${error.message}`;
    throw error;
  }
}

function payFor(run: Run, result: Value): void {
  const plain = unwrap(result);
  const characters = typeof plain === 'string' ? plain.length : 0;
  let items = isList(plain) ? plain.length : 0;
  if (plain instanceof Dict) items = plain.size;
  checkLimit('characters', characters);
  checkLimit('items', items);
  // Copying is far cheaper than reading, and lists are often built by appending in a loop.
  run.spend(costOf(items, characters) / 16);
}
