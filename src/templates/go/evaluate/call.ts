import { fail, TemplateFailure, checkLimit, costOf } from '../../origin/failure.ts';
import type { TemplateFunction } from '../functions/signature.ts';
import { isText, stringOf } from '../../origin/text.ts';
import { taint, surveyGoValue } from '../values/taint.ts';
import { GoMap, isGoList, unwrap, type GoValue } from '../values/value.ts';
import type { Evaluation, Render } from './run.ts';

export interface CallArgument {
  readonly value: GoValue;
  readonly literal: boolean;
}

/** Checks the arguments against the function's signature, calls it, and gives the result its origin. */
export function* callFunction(
  run: Render,
  name: string,
  callee: TemplateFunction,
  given: readonly CallArgument[],
): Evaluation<GoValue> {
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
        const found = surveyGoValue(value);
        run.spend(found.cost);
        tainted ||= found.tainted && parameter.flow === 'taints';
      }
      return parameter.read(value, literal);
    });
    const returned = callee.run(values, run);
    const result = returned instanceof Promise ? yield returned : returned;
    if (!given.some(({ value }) => value === result)) payFor(run, result);
    return (tainted ? taint(result) : result) ?? null;
  } catch (error) {
    if (error instanceof TemplateFailure) error.message = `${name}: ${error.message}`;
    throw error;
  }
}

function payFor(run: Render, result: GoValue): void {
  const plain = unwrap(result);
  const characters = typeof plain === 'string' ? plain.length : 0;
  let items = isGoList(plain) ? plain.length : 0;
  if (plain instanceof GoMap) items = plain.size;
  checkLimit('characters', characters);
  checkLimit('items', items);
  // Copying is far cheaper than reading, and lists are often built by appending in a loop.
  run.spend(costOf(items, characters) / 16);
}
