import { randomBytes, randomInt, randomUUID } from 'node:crypto';
import { fail, checkLimit } from '../../../origin/failure.ts';
import { define, int, string, type FunctionTable, type TemplateFunction } from '../signature.ts';

const printable = Array.from({ length: 95 }, (_, at) => String.fromCharCode(32 + at));

function randomText(allowed: RegExp): TemplateFunction {
  const alphabet = printable.filter((character) => allowed.test(character));
  return define([int], ([length], call) => {
    call.spend(Math.max(length, 0));
    return Array.from({ length }, () => alphabet[randomInt(alphabet.length)]).join('');
  });
}

export const randomFunctions: FunctionTable = {
  randAlpha: randomText(/[a-z]/i),
  randAlphaNum: randomText(/[a-z\d]/i),
  randNumeric: randomText(/\d/),
  randAscii: randomText(/./),
  randBytes: define([int], ([length]) => {
    checkLimit('characters', length);
    return length < 0 ? fail('the count cannot be negative') : randomBytes(length).toString('base64');
  }),
  randInt: define([int, int], ([least, beyond]) => {
    if (beyond <= least) fail('the range is empty');
    return BigInt(least) + (randomBytes(8).readBigUInt64BE() % (BigInt(beyond) - BigInt(least)));
  }),
  shuffle: define([string], ([whole], call) => {
    call.spend(whole.length);
    const drawn = Array.from(whole, (character) => ({ character, rank: Math.random() }));
    return drawn
      .sort((a, b) => a.rank - b.rank)
      .map(({ character }) => character)
      .join('');
  }),
  uuidv4: define([], () => randomUUID()),
};
