import { CallerScalar, markAsCallers, surveyValue } from '../../origin/caller.ts';
import type { ValueModel, ValueSurvey } from '../../origin/caller.ts';
import { callerText } from '../../origin/text.ts';
import { Dict, isList, mapMembers, nilList, unwrap, type Value } from './value.ts';

const model: ValueModel<Value> = {
  membersOf: (value) => (value instanceof Dict ? value.entries().flat() : isList(value) ? value : undefined),
  mapMembers: (value, change) => (value === nilList ? undefined : mapMembers(value, change)),
  markScalar(value) {
    const plain = unwrap(value);
    if (typeof plain === 'string') return callerText(plain);
    const needsNoMark = plain == null || typeof plain === 'boolean' || isList(plain) || plain instanceof Dict;
    return needsNoMark ? plain : new CallerScalar(plain);
  },
};

/** Copies a value, and marks everything in the copy as the caller's. */
export function fromCaller(value: Value): Value {
  return markAsCallers(value, model);
}

export function survey(value: Value): ValueSurvey {
  return surveyValue(value, model);
}
