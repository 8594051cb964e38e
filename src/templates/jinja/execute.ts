import { SluiceError, type Place } from '../../base/errors.ts';
import { didYouMean } from '../../base/text/nearest.ts';
import type { Piece } from '../../sql/splice/index.ts';
import { fail, within, checkLimit } from '../origin/failure.ts';
import { piecesOf, stringOf, Traced, type Text } from '../origin/text.ts';
import { applyFilter, evaluate } from './evaluate.ts';
import type { JinjaScope } from './scope.ts';
import type { JinjaBody, IfBranch, JinjaNode, Macro, JinjaStatement } from './syntax/tree.ts';
import { plainText, textOf } from './values/print.ts';
import {
  asDict,
  JinjaDict,
  isTruthy,
  itemsOf,
  tuple,
  type Callable,
  type JinjaValue,
} from './values/value.ts';

/** The statement that cut a body short, if any did. */
type Jump = 'break' | 'continue' | void;

type Write = (text: Text, statement: JinjaStatement) => void;

/** Runs a body and returns its output. Each of the caller's pieces knows where it was first printed. */
export function capture(body: JinjaBody, scope: JinjaScope): Text {
  const pieces: Piece[] = [];
  let length = 0;
  const jump = run(body, scope, (text, { place }) => {
    checkLimit('characters', (length += stringOf(text).length));
    for (const piece of piecesOf(text)) checkLimit('items', pieces.push({ locate: () => place, ...piece }));
  });
  if (jump)
    throw new SluiceError('request', `template: "${jump}" is outside a loop`, { place: body[0]?.place });
  const traced = new Traced(pieces);
  return pieces.some(({ origin }) => origin === 'caller') ? traced : traced.text;
}

function run(body: JinjaBody, scope: JinjaScope, write: Write): Jump {
  for (const statement of body) {
    const jump = placed(statement.place, () => scope.step(() => execute(statement, scope, write)));
    if (jump) return jump;
  }
}

function placed<Result>(place: Place, work: () => Result): Result {
  return within({ placeAt: () => place }, work);
}

function holds({ condition, place }: IfBranch, scope: JinjaScope): boolean {
  const isTrue = placed(place, () => isTruthy(evaluate(condition, scope)));
  scope.context.observer?.({ type: 'reached', what: 'branch', place, outcome: isTrue ? 'then' : 'else' });
  return isTrue;
}

function execute(node: JinjaStatement, scope: JinjaScope, write: Write): Jump {
  switch (node.type) {
    case 'text':
      return write(node.text, node);
    case 'print':
      return write(textOf(scope.charge(evaluate(node.value, scope))), node);
    case 'do':
      return void evaluate(node.value, scope);
    case 'if':
      return run(node.branches.find((branch) => holds(branch, scope))?.body ?? node.otherwise, scope, write);
    case 'for':
      return loop(node, scope, write);
    case 'break':
    case 'continue':
      return node.type;
    case 'set':
      return assign(node.target, evaluate(node.value, scope), scope);
    case 'capture': {
      const text = scope.charge(capture(node.body, scope.inner()));
      const value = node.filters.reduce<JinjaValue>(
        (subject, filter) => applyFilter(filter, subject, scope),
        text,
      );
      return node.target ? assign(node.target, value, scope) : write(textOf(value), node);
    }
    case 'with':
      return run(
        node.body,
        scope.inner(node.bindings.map(([name, value]) => [name, evaluate(value, scope)])),
        write,
      );
    case 'macro':
      return void scope.own.set(node.macro.name, callable(node.macro, scope));
    case 'call': {
      const call = {
        ...node.call,
        named: [...node.call.named, ['caller', { type: 'name', name: '' }] as const],
      };
      // The block is passed in a variable whose name is empty, so no template can refer to it.
      return write(textOf(evaluate(call, scope.inner([['', callable(node.caller, scope)]]))), node);
    }
    case 'include':
      return run(fileNamed(node.value, scope), scope.inner(), write);
    case 'import': {
      const file = scope.outermost.inner();
      capture(fileNamed(node.value, scope), file);
      for (const [name, as] of node.names)
        scope.own.set(as, name === undefined ? new JinjaDict(file.own) : file.own.get(name));
    }
  }
}

function loop(node: JinjaStatement & { type: 'for' }, scope: JinjaScope, write: Write): Jump {
  const scopeFor = (item: JinjaValue): JinjaScope => {
    const inner = scope.inner();
    scope.step(() => assign(node.target, item, inner));
    return inner;
  };
  const items = itemsOf(scope.charge(evaluate(node.items, scope))).filter(
    (item) => !node.condition || isTruthy(evaluate(node.condition, scopeFor(item))),
  );
  for (const [at, item] of items.entries()) {
    const inner = scopeFor(item);
    inner.own.set('loop', loopVariable(items, at));
    if (run(node.body, inner, write) === 'break') break;
  }
  return items.length === 0 ? run(node.otherwise, scope.inner(), write) : undefined;
}

function loopVariable(items: readonly JinjaValue[], at: number): JinjaDict {
  const [index0, length] = [BigInt(at), BigInt(items.length)];
  return new JinjaDict(
    Object.entries<JinjaValue>({
      index0,
      length,
      index: index0 + 1n,
      revindex: length - index0,
      revindex0: length - index0 - 1n,
      first: at === 0,
      last: at === items.length - 1,
      previtem: items[at - 1],
      nextitem: items[at + 1],
      cycle: (values) => values[at % values.length],
    }),
  );
}

function assign(target: JinjaNode, value: JinjaValue, scope: JinjaScope): void {
  if (target.type === 'name') scope.own.set(target.name, value);
  else if (target.type === 'member') {
    asDict(evaluate(target.subject, scope) ?? fail('there is no such namespace')).set(
      scope.charge(evaluate(target.key, scope)),
      value,
    );
  } else if (target.type === 'tuple') {
    const items = itemsOf(scope.charge(value));
    if (items.length !== target.items.length)
      fail(`cannot unpack ${items.length} values into ${target.items.length} names`);
    target.items.forEach((inner, at) => assign(inner, items[at], scope));
  } else fail('only a name can be set');
}

function callable({ name, parameters, body, takesMore }: Macro, home: JinjaScope): Callable {
  return (positional, named) => {
    const varargs = tuple(positional.slice(parameters.length));
    const kwargs = [...named].filter(([key]) => key !== 'caller' && !parameters.some(([own]) => own === key));
    if (!takesMore && varargs.length > 0)
      fail(`the macro "${name}" takes at most ${parameters.length} arguments`);
    if (!takesMore && kwargs[0]) fail(`the macro "${name}" takes no argument "${kwargs[0][0]}"`);
    const scope = home.inner([
      ['varargs', varargs],
      ['kwargs', new JinjaDict(kwargs)],
    ]);
    if (named.has('caller')) scope.own.set('caller', named.get('caller'));
    for (const [at, [own, fallback]] of parameters.entries()) {
      if (at < positional.length) scope.own.set(own, positional[at]);
      else scope.own.set(own, named.has(own) ? named.get(own) : fallback && evaluate(fallback, scope));
    }
    return capture(body, scope);
  };
}

function fileNamed(node: JinjaNode, scope: JinjaScope): JinjaBody {
  const { library } = scope.context;
  const path = plainText(scope.charge(evaluate(node, scope)));
  const file =
    library?.get(path) ?? fail(`there is no file "${path}"${didYouMean(path, library?.keys() ?? [])}`);
  if ('error' in file) throw file.error;
  return file.body;
}
