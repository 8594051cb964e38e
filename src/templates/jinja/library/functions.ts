import { fail, checkLimit } from '../../origin/failure.ts';
import { asCount, asDict, JinjaDict, signature, type Callable } from '../values/value.ts';

const dict: Callable = ([base], named) => new JinjaDict([...asDict(base).entries(), ...named]);

export const globalFunctions: Readonly<Record<string, Callable>> = {
  dict,
  namespace: dict,
  range: signature('start stop step', (first, second, third = 1n) => {
    const [start, stop] = second === undefined ? [0, asCount(first)] : [asCount(first), asCount(second)];
    const step = asCount(third) || fail('the step of a range cannot be zero');
    const length = Math.max(0, Math.ceil((stop - start) / step));
    checkLimit('items', length);
    return Array.from({ length }, (_, at) => BigInt(start + at * step));
  }),
  joiner: signature('sep', (separator = ', ') => {
    let calls = 0;
    return () => (calls++ === 0 ? '' : separator);
  }),
};
