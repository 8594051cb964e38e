import { fail } from '../../origin/failure.ts';
import { isText, joinText, stringOf } from '../../origin/text.ts';
import {
  asCount,
  charactersOf,
  describe,
  JinjaDict,
  itemNamed,
  itemsOf,
  sequenceLike,
  type JinjaValue,
} from './value.ts';
import { textOf } from './print.ts';

/** Reads `subject.key` or `subject[key]`. No property of a JavaScript object can be reached this way. */
export function memberOf(subject: JinjaValue, key: JinjaValue): JinjaValue {
  if (subject instanceof JinjaDict) return subject.get(key);
  if (Array.isArray(subject) && isText(key)) return itemNamed(subject, stringOf(key));
  const isSequence = Array.isArray(subject) || isText(subject);
  return isSequence && typeof key === 'bigint' ? itemsOf(subject).at(Number(key)) : undefined;
}

export function sliceOf(subject: JinjaValue, [from, to, by]: readonly JinjaValue[]): JinjaValue {
  if (isText(subject)) return joinText(itemsOf(sliceOf(charactersOf(subject), [from, to, by])).map(textOf));
  if (!Array.isArray(subject)) return fail(`cannot slice ${describe(subject)}`);
  const step = asCount(by ?? 1n) || fail('the step of a slice cannot be zero');
  const [lowest, highest] = step > 0 ? [0, subject.length] : [-1, subject.length - 1];
  const bound = (given: JinjaValue, fallback: number): number => {
    if (given == null) return fallback;
    const index = asCount(given);
    return Math.min(Math.max(index < 0 ? index + subject.length : index, lowest), highest);
  };
  const [start, end] =
    step > 0 ? [bound(from, lowest), bound(to, highest)] : [bound(from, highest), bound(to, lowest)];
  const length = Math.max(0, Math.ceil((end - start) / step));
  return sequenceLike(
    subject,
    Array.from({ length }, (_, at) => subject[start + at * step]),
  );
}
