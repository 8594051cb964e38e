// Sluice reads some values that Rill does not, such as one name for a list. A shape says what Rill reads.
import { reportOf } from '../../base/differences/register.ts';
import { formatKeys, valueAt, type Positioned, type PropertyPath } from '../../base/files/positioned.ts';
import { didYouMean } from '../../base/text/nearest.ts';
import { isRecord } from '../../base/values/result.ts';
import type { ProjectWarning } from '../resources.ts';

/** A scalar's type, a list of one shape, or a mapping. An empty value fits every shape. */
export type Shape = keyof typeof scalars | readonly [Shape] | MappingShape;

/** The shape of each key. `*` stands for all other keys. */
export interface MappingShape {
  readonly [key: string]: Shape;
}

/** Rill takes the words of YAML 1.1 for a boolean, but not `true` in quotes. */
const flagWords = /^(y|Y|n|N|[yY]es|YES|[nN]o|NO|[oO]n|ON|[oO]ff|OFF)$/;

const isNumber = (value: unknown) => typeof value === 'number' || typeof value === 'bigint';

const scalars = {
  any: { noun: 'anything', fits: () => true },
  text: { noun: 'text', fits: (value: unknown) => typeof value !== 'object' },
  flag: {
    noun: 'true or false, with no quotes',
    fits: (value: unknown) =>
      typeof value === 'boolean' || (typeof value === 'string' && flagWords.test(value)),
  },
  integer: { noun: 'a whole number', fits: isNumber },
  count: { noun: 'a whole number from 0', fits: (value: unknown) => isNumber(value) && value >= 0 },
};

/** Reports each value of another shape and, if Rill refuses them in this place, each unknown key. */
export function shapeReports(
  source: Positioned,
  shape: Shape,
  unknownKeys: 'refused' | 'ignored',
): ProjectWarning[] {
  function visit(expected: Shape, keys: PropertyPath): ProjectWarning[] {
    const value = valueAt(source.data, keys);
    if (value === undefined || value === null) return [];
    const wrong = (noun: string) => [
      reportOf('wrong-type', source.placeOf(keys), `"${formatKeys(keys)}" must be ${noun}`),
    ];
    if (typeof expected === 'string')
      return scalars[expected].fits(value) ? [] : wrong(scalars[expected].noun);
    if (isListShape(expected))
      return Array.isArray(value)
        ? value.flatMap((_, at) => visit(expected[0], [...keys, at]))
        : wrong('a list');
    if (!isRecord(value)) return wrong('a mapping');
    return Object.keys(value).flatMap((key): ProjectWarning[] => {
      const inner = Object.hasOwn(expected, key) ? expected[key] : expected['*'];
      if (inner) return visit(inner, [...keys, key]);
      const subject = `"${key}"${didYouMean(key, Object.keys(expected))}`;
      return unknownKeys === 'refused'
        ? [reportOf('unknown-key', source.placeOf([...keys, key]), subject)]
        : [];
    });
  }
  return visit(shape, []);
}

function isListShape(shape: Shape): shape is readonly [Shape] {
  return Array.isArray(shape);
}

/** Gives one shape to each of several keys, which are written with spaces between them. */
export function keysOf(shape: Shape, keys: string): MappingShape {
  return Object.fromEntries(keys.split(' ').map((key) => [key, shape]));
}
