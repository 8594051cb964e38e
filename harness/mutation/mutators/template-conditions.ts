import type { TemplateBlock } from '../../coverage/project/template-outline.ts';
import { excerpt, negated, type SqlMutation } from './edits.ts';

/** Makes the condition of an `if` or a `with` always false, always true, and inverted. */
export function templateMutations(text: string, block: TemplateBlock): SqlMutation[] {
  const { keyword, condition, environmentOnly } = block;
  const written = text.slice(condition.start, condition.end);
  if (keyword === 'range' || environmentOnly || /^(true|false|\$\w* *:?=.*)$/s.test(written)) return [];
  const name = excerpt(text, condition);
  const constant = (value: boolean): SqlMutation => ({
    kind: 'drop_condition',
    summary: `${name} is ${value ? 'always' : 'never'} true`,
    edits: [{ ...condition, text: String(value) }],
    exposedIn: [{ block, outcome: value ? 'else' : 'then' }],
  });
  // These cannot be forced true: the body of a `with` reads the value, and a first build has no table or state.
  if (keyword === 'with' || /^(\.state)?\.?incremental$/.test(written)) return [constant(false)];
  const not = /^not\s+(?=[^|]*$)/.exec(written)?.[0];
  const inverse: SqlMutation = {
    kind: 'invert_condition',
    summary: `${name} is inverted`,
    edits: not
      ? [{ start: condition.start, end: condition.start + not.length, text: '' }]
      : negated(condition, 'not'),
    exposedIn: (['then', 'else'] as const).map((outcome) => ({ block, outcome })),
  };
  return [constant(false), constant(true), inverse];
}
