import { didYouMean } from '../../base/text/nearest.ts';
import { fail } from '../origin/failure.ts';
import { isText } from '../origin/text.ts';
import { filters } from './library/filters.ts';
import { methodsOf } from './library/methods.ts';
import { binaryOperators } from './library/operators.ts';
import { tests } from './library/predicates.ts';
import type { JinjaScope } from './scope.ts';
import type { FilterCall, ArgumentNodes, JinjaNode } from './syntax/tree.ts';
import { memberOf, sliceOf } from './values/members.ts';
import { plainText } from './values/print.ts';
import { describe, JinjaDict, isTruthy, tuple, type Callable, type JinjaValue } from './values/value.ts';

export function evaluate(node: JinjaNode, scope: JinjaScope): JinjaValue {
  const value = (inner: JinjaNode): JinjaValue => evaluate(inner, scope);
  const whole = (inner: JinjaNode): JinjaValue => scope.charge(value(inner));
  return scope.step((): JinjaValue => {
    switch (node.type) {
      case 'literal':
        return node.value;
      case 'name':
        return scope.get(node.name);
      case 'list':
        return node.items.map(value);
      case 'tuple':
        return tuple(node.items.map(value));
      case 'dict':
        return new JinjaDict(node.entries.map(([key, item]) => [whole(key), value(item)]));
      case 'member': {
        const subject = defined(node.subject, scope);
        return memberOf(isText(subject) ? scope.charge(subject) : subject, whole(node.key));
      }
      case 'slice':
        return sliceOf(scope.charge(defined(node.subject, scope)), node.bounds.map(value));
      case 'call':
        return invoke(calleeOf(node.subject, scope), [], node, scope);
      case 'filter':
        return applyFilter(node, value(node.subject), scope);
      case 'test':
        return invoke(tests.get(node.name), [value(node.subject)], node, scope);
      case 'not':
        return !isTruthy(value(node.subject));
      case 'choice':
        return isTruthy(value(node.condition)) ? value(node.value) : node.otherwise && value(node.otherwise);
      case 'binary': {
        const left = value(node.left);
        const operator = binaryOperators.get(node.operator);
        if (operator) return scope.charge(operator(scope.charge(left), whole(node.right)));
        return isTruthy(left) === (node.operator === 'and') ? value(node.right) : left;
      }
    }
  });
}

export function applyFilter(filter: FilterCall, subject: JinjaValue, scope: JinjaScope): JinjaValue {
  return invoke(filters.get(filter.name), [subject], filter, scope);
}

function invoke(
  callee: JinjaValue,
  first: readonly JinjaValue[],
  given: ArgumentNodes,
  scope: JinjaScope,
): JinjaValue {
  if (typeof callee !== 'function') return fail(`cannot call ${describe(callee)}`);
  const positional = scope.charge([...first, ...given.positional.map((node) => evaluate(node, scope))]);
  const named = new Map(given.named.map(([name, node]) => [name, scope.charge(evaluate(node, scope))]));
  return scope.charge(callee(positional, named));
}

function calleeOf(node: JinjaNode, scope: JinjaScope): JinjaValue {
  if (node.type !== 'member') return defined(node, scope);
  const subject = defined(node.subject, scope);
  const key = scope.charge(evaluate(node.key, scope));
  const own = memberOf(subject, key);
  if (typeof own === 'function') return own;
  const [name, methods, more] = [plainText(key), methodsOf(subject), scope.context.methods];
  const method = methods.get(name) ?? more?.get(name);
  // `append` and `get` are not charged for their subject: its size does not slow them, and loops call them often.
  if (name !== 'append' && name !== 'get') scope.charge(subject);
  if (method) return ((values, named) => method([subject, ...values], named)) satisfies Callable;
  return fail(
    `${describe(subject)} has no method "${name}"${didYouMean(name, [...methods.keys(), ...(more?.keys() ?? [])])}`,
  );
}

/** As in Jinja, an undefined value prints as nothing, but has no members and cannot be called. */
function defined(node: JinjaNode, scope: JinjaScope): JinjaValue {
  const value = evaluate(node, scope);
  return value === undefined ? fail(`${spelling(node)} is undefined`) : value;
}

function spelling(node: JinjaNode): string {
  if (node.type === 'name') return node.name;
  return node.type === 'member' && node.key.type === 'literal'
    ? `${spelling(node.subject)}.${node.key.value}`
    : 'a value';
}
