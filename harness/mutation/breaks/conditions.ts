import type { Arm, Block } from '../../coverage/project/outline.ts';
import { excerpt, negated, type Break } from './break.ts';

/** A break of a template's condition, which only a test that takes one of `ways` can notice. */
export interface ConditionBreak extends Break {
  readonly ways: readonly Arm['outcome'][];
}

export function conditionBreaks(text: string, { keyword, condition, fixed }: Block): ConditionBreak[] {
  const written = text.slice(condition.start, condition.end);
  if (keyword === 'range' || fixed || /^(true|false|\$\w* *:?=.*)$/s.test(written)) return [];
  const name = excerpt(text, condition);
  const constant = (value: boolean): ConditionBreak => ({
    kind: 'drop_condition',
    summary: `${name} is ${value ? 'always' : 'never'} true`,
    edits: [{ ...condition, text: String(value) }],
    ways: [value ? 'else' : 'then'],
  });
  // The body of a `with` reads the value, and a first build has no table or state to go on from.
  if (keyword === 'with' || /^(\.state)?\.?incremental$/.test(written)) return [constant(false)];
  const not = /^not\s+(?=[^|]*$)/.exec(written)?.[0];
  const inverse: ConditionBreak = {
    kind: 'invert_condition',
    summary: `${name} is inverted`,
    edits: not
      ? [{ start: condition.start, end: condition.start + not.length, text: '' }]
      : negated(condition, 'not'),
    ways: ['then', 'else'],
  };
  return [constant(false), constant(true), inverse];
}
