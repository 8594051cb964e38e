import { didYouMean } from '../../../base/text/nearest.ts';
import { isFromCaller } from '../../origin/caller.ts';
import { fail } from '../../origin/failure.ts';
import { methodOf } from '../functions/methods.ts';
import { checkLimit } from '../../origin/limits.ts';
import type { Fields, Operand, Pipeline } from '../syntax/tree.ts';
import { stringOf } from '../../origin/text.ts';
import { fromCaller } from '../values/taint.ts';
import { describe, Dict, failOn, isTrue, unwrap, type Value } from '../values/value.ts';
import { call, type Argument } from './call.ts';
import { located, type Evaluation, type Run, type Variable } from './run.ts';

/** What follows a command's first word: its operands, then the value piped in, if any. */
interface Inputs {
  readonly operands: readonly Operand[];
  readonly piped: readonly Value[];
}

const noInputs: Inputs = { operands: [], piped: [] };

export function* evaluatePipeline(run: Run, pipeline: Pipeline, dot: Value): Evaluation<Value> {
  let piped: Value[] = [];
  for (const { head, operands } of pipeline.commands) {
    if (head.type === 'nil') fail('nil is only valid as an argument', head.at);
    // As in Go, a null that leaves a command is from then on merely missing.
    piped = [(yield* evaluate(run, head, dot, { operands, piped })) ?? undefined];
  }
  const [value] = piped;
  for (const name of pipeline.variables) {
    if (pipeline.assigns) variableNamed(run, name).value = value;
    else run.variables.push({ name, value });
  }
  return value;
}

export function variableNamed(run: Run, name: string): Variable {
  return run.variables.findLast((variable) => variable.name === name) ?? fail(`undefined variable ${name}`);
}

function* evaluate(run: Run, operand: Operand, dot: Value, inputs = noInputs): Evaluation<Value> {
  try {
    run.spend(1);
    if (operand.type === 'fields') return yield* evaluateFields(run, operand, dot, inputs);
    if (operand.type === 'function') {
      const { name } = operand;
      if (name === 'and' || name === 'or') return yield* decide(run, name, dot, inputs);
      return yield* call(run, name, run.functionNamed(name), yield* evaluateInputs(run, dot, inputs));
    }
    if (hasAny(inputs)) fail('only a function takes arguments');
    if (operand.type === 'literal') return operand.value;
    if (operand.type === 'variable') return variableNamed(run, operand.name).value;
    if (operand.type !== 'group') return operand.type === 'dot' ? dot : undefined;
    checkLimit('depth', ++run.depth);
    const value = yield* evaluatePipeline(run, operand.pipeline, dot);
    run.depth--;
    return value;
  } catch (error) {
    throw located(error, operand.at);
  }
}

function hasAny({ operands, piped }: Inputs): boolean {
  return operands.length + piped.length > 0;
}

function* evaluateInputs(run: Run, dot: Value, { operands, piped }: Inputs): Evaluation<Argument[]> {
  const given: Argument[] = [];
  for (const operand of operands) {
    given.push({ value: yield* evaluate(run, operand, dot), literal: operand.type === 'literal' });
  }
  for (const value of piped) given.push({ value, literal: false });
  return given;
}

/** `and` and `or` stop at the operand that decides, and return it. */
function* decide(run: Run, name: 'and' | 'or', dot: Value, inputs: Inputs): Evaluation<Value> {
  if (!hasAny(inputs)) fail(`${name}: expected at least 1 argument, got 0`);
  let value: Value;
  for (const operand of inputs.operands) {
    value = yield* evaluate(run, operand, dot);
    if (isTrue(value) === (name === 'or')) return value;
  }
  return inputs.piped.length > 0 ? inputs.piped[0] : value;
}

function* evaluateFields(run: Run, { of, names }: Fields, dot: Value, inputs: Inputs): Evaluation<Value> {
  let value = yield* evaluate(run, of, dot);
  for (const [at, name] of names.entries()) {
    const own = at === names.length - 1 ? inputs : noInputs;
    const method = methodOf(unwrap(value), name);
    if (method) {
      const result = yield* call(run, name, method, yield* evaluateInputs(run, dot, own));
      value = isFromCaller(value) ? fromCaller(result) : result;
    } else if (value instanceof Dict) {
      if (hasAny(own)) fail(`.${name} is not a function, and takes no arguments`);
      if (run.context.strict && !value.has(name)) {
        const hint = didYouMean(
          name,
          value.entries().map(([key]) => stringOf(key)),
        );
        fail(`map has no entry for key "${name}" in .${names.join('.')}${hint}`);
      }
      value = value.get(name);
    } else if (value !== undefined || run.context.strict)
      failOn(value, `cannot read .${name} of ${describe(value)}`);
  }
  return value;
}
