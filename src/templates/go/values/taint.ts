import { CallerScalar, markAsCallers, surveyValue } from '../../origin/caller.ts';
import type { ValueModel, ValueSurvey } from '../../origin/caller.ts';
import { callerText } from '../../origin/text.ts';
import { GoMap, isGoList, mapMembers, nilList, unwrap, type GoValue } from './value.ts';

const model: ValueModel<GoValue> = {
  membersOf: (value) =>
    value instanceof GoMap ? value.entries().flat() : isGoList(value) ? value : undefined,
  mapMembers: (value, change) => (value === nilList ? undefined : mapMembers(value, change)),
  markScalar(value) {
    const plain = unwrap(value);
    if (typeof plain === 'string') return callerText(plain);
    const needsNoMark =
      plain == null || typeof plain === 'boolean' || isGoList(plain) || plain instanceof GoMap;
    return needsNoMark ? plain : new CallerScalar(plain);
  },
};

/** Copies a value, and marks everything in the copy as the caller's. */
export function taint(value: GoValue): GoValue {
  return markAsCallers(value, model);
}

export function surveyGoValue(value: GoValue): ValueSurvey {
  return surveyValue(value, model);
}
