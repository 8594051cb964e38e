import { isFromCaller } from '../../origin/caller.ts';
import { fail, checkLimit } from '../../origin/failure.ts';
import type { BlockNode, Node } from '../syntax/tree.ts';
import { print } from '../values/print.ts';
import { taint, surveyGoValue } from '../values/taint.ts';
import {
  describeType,
  GoMap,
  TypedInteger,
  integerOf,
  isGoList,
  isTrue,
  unwrap,
  type GoValue,
} from '../values/value.ts';
import { evaluatePipeline, variableNamed } from './pipeline.ts';
import { withOffset, type Evaluation, type Render } from './run.ts';

type Jump = 'break' | 'continue' | undefined;

/** Runs a template's body with `data` as both `.` and `$`, and no other variable. */
export function* execute(run: Render, body: readonly Node[], data: GoValue): Evaluation<void> {
  const outer = run.variables;
  run.variables = [{ name: '$', value: data }];
  yield* executeNodes(run, body, data);
  run.variables = outer;
}

function* executeNodes(run: Render, nodes: readonly Node[], dot: GoValue): Evaluation<Jump> {
  checkLimit('depth', run.depth++);
  let jump: Jump;
  for (const node of nodes) {
    try {
      run.at = node.at;
      run.spend(1);
      if (node.type === 'text') run.write(node.text, node.at);
      else jump = yield* executeAction(run, node, dot);
    } catch (error) {
      throw withOffset(error, node.at);
    }
    if (jump) break;
  }
  run.depth--;
  return jump;
}

function* executeAction(run: Render, node: Exclude<Node, { type: 'text' }>, dot: GoValue): Evaluation<Jump> {
  switch (node.type) {
    case 'break':
    case 'continue':
      return node.type;
    case 'action': {
      const value = yield* evaluatePipeline(run, node.pipeline, dot);
      if (node.pipeline.variables.length > 0) return undefined;
      run.spend(surveyGoValue(value).cost);
      run.write(value === undefined ? '<no value>' : print(value), node.at);
      return undefined;
    }
    case 'template': {
      const body = run.template.definitions.get(node.name) ?? fail(`template "${node.name}" is not defined`);
      yield* execute(run, body, node.pipeline && (yield* evaluatePipeline(run, node.pipeline, dot)));
      return undefined;
    }
    default: {
      const outerVariables = run.variables.length;
      const value = yield* evaluatePipeline(run, node.pipeline, dot);
      const jump = yield* (node.type === 'range' ? loop : branch)(run, node, value, dot);
      run.variables.length = outerVariables;
      return jump;
    }
  }
}

function branch(run: Render, block: BlockNode, value: GoValue, dot: GoValue): Evaluation<Jump> {
  const taken = isTrue(value);
  run.reach(block, taken ? 'then' : 'else');
  if (!taken) return executeNodes(run, block.otherwise, dot);
  return executeNodes(run, block.body, block.type === 'with' ? value : dot);
}

function* loop(run: Render, block: BlockNode, over: GoValue, dot: GoValue): Evaluation<Jump> {
  const variables = block.pipeline.variables.map((name) => variableNamed(run, name)).reverse();
  const [itemVariable, keyVariable] = variables;
  if (keyVariable && integerOf(over) !== undefined) fail('a range over an integer takes one variable');
  if (over instanceof GoMap) run.spend(over.size);
  const outerVariables = run.variables.length;
  let entered = false;
  for (const [key, item] of turnsOf(over)) {
    if (!entered) run.reach(block, 'then');
    entered = true;
    run.spend(1);
    if (keyVariable) keyVariable.value = key;
    if (itemVariable) itemVariable.value = item;
    const jump = yield* executeNodes(run, block.body, item);
    run.variables.length = outerVariables;
    if (jump === 'break') break;
  }
  if (entered) return undefined;
  run.reach(block, 'else');
  // In Go, a `break` in a loop's `else` leaves only that loop.
  return (yield* executeNodes(run, block.otherwise, dot)) === 'continue' ? 'continue' : undefined;
}

function* turnsOf(over: GoValue): Generator<readonly [key: GoValue, item: GoValue]> {
  const plain = unwrap(over);
  const times = integerOf(plain);
  if (plain instanceof GoMap) yield* plain.sorted();
  else if (isGoList(plain)) for (const [at, item] of plain.entries()) yield [BigInt(at), item];
  else if (times !== undefined) {
    for (let turn = 0n; turn < times; turn++) {
      const item = plain instanceof TypedInteger ? new TypedInteger(turn, plain.type) : turn;
      yield [turn, isFromCaller(over) ? taint(item) : item];
    }
  } else if (plain != null) {
    fail(
      `cannot range over ${describeType(plain)}${typeof plain === 'number' ? '; convert it with int' : ''}`,
    );
  }
}
