import { didYouMean } from '../../../base/text/nearest.ts';
import { isFromCaller } from '../../origin/caller.ts';
import { fail, checkLimit } from '../../origin/failure.ts';
import { methodOf } from '../functions/methods.ts';
import type { FieldChain, Operand, Pipeline } from '../syntax/tree.ts';
import { stringOf } from '../../origin/text.ts';
import { taint } from '../values/taint.ts';
import { describeType, GoMap, failOn, isTrue, unwrap, type GoValue } from '../values/value.ts';
import { callFunction, type CallArgument } from './call.ts';
import { withOffset, type Evaluation, type Render, type Variable } from './run.ts';

/** What follows a command's first word: its operands, then the value piped in, if any. */
interface Inputs {
  readonly operands: readonly Operand[];
  readonly piped: readonly GoValue[];
}

const noInputs: Inputs = { operands: [], piped: [] };

export function* evaluatePipeline(run: Render, pipeline: Pipeline, dot: GoValue): Evaluation<GoValue> {
  let piped: GoValue[] = [];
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

export function variableNamed(run: Render, name: string): Variable {
  return run.variables.findLast((variable) => variable.name === name) ?? fail(`undefined variable ${name}`);
}

function* evaluate(run: Render, operand: Operand, dot: GoValue, inputs = noInputs): Evaluation<GoValue> {
  try {
    run.spend(1);
    if (operand.type === 'fields') return yield* evaluateFields(run, operand, dot, inputs);
    if (operand.type === 'function') {
      const { name } = operand;
      if (name === 'and' || name === 'or') return yield* shortCircuit(run, name, dot, inputs);
      return yield* callFunction(run, name, run.functionNamed(name), yield* evaluateInputs(run, dot, inputs));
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
    throw withOffset(error, operand.at);
  }
}

function hasAny({ operands, piped }: Inputs): boolean {
  return operands.length + piped.length > 0;
}

function* evaluateInputs(run: Render, dot: GoValue, { operands, piped }: Inputs): Evaluation<CallArgument[]> {
  const given: CallArgument[] = [];
  for (const operand of operands) {
    given.push({ value: yield* evaluate(run, operand, dot), literal: operand.type === 'literal' });
  }
  for (const value of piped) given.push({ value, literal: false });
  return given;
}

/** `and` and `or` stop at the operand that decides, and return it. */
function* shortCircuit(run: Render, name: 'and' | 'or', dot: GoValue, inputs: Inputs): Evaluation<GoValue> {
  if (!hasAny(inputs)) fail(`${name}: expected at least 1 argument, got 0`);
  let value: GoValue;
  for (const operand of inputs.operands) {
    value = yield* evaluate(run, operand, dot);
    if (isTrue(value) === (name === 'or')) return value;
  }
  return inputs.piped.length > 0 ? inputs.piped[0] : value;
}

function* evaluateFields(
  run: Render,
  { of, names }: FieldChain,
  dot: GoValue,
  inputs: Inputs,
): Evaluation<GoValue> {
  let value = yield* evaluate(run, of, dot);
  for (const [at, name] of names.entries()) {
    const own = at === names.length - 1 ? inputs : noInputs;
    const method = methodOf(unwrap(value), name);
    if (method) {
      const result = yield* callFunction(run, name, method, yield* evaluateInputs(run, dot, own));
      value = isFromCaller(value) ? taint(result) : result;
    } else if (value instanceof GoMap) {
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
      failOn(value, `cannot read .${name} of ${describeType(value)}`);
  }
  return value;
}
