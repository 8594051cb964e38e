import { fail } from '../../origin/failure.ts';
import { builtins } from './builtins.ts';
import { casingFunctions, wordFunctions } from './sprig/words.ts';
import { dateFunctions } from './sprig/dates.ts';
import { defaultFunctions } from './sprig/defaults.ts';
import { checkedDictFunctions, dictFunctions } from './sprig/dicts.ts';
import { encodingFunctions } from './sprig/encoding.ts';
import { jsonFunctions } from './sprig/json.ts';
import { checkedListFunctions, listFunctions } from './sprig/lists.ts';
import { mathFunctions } from './sprig/math.ts';
import { pathFunctions } from './sprig/paths.ts';
import { randomFunctions } from './sprig/random.ts';
import { checkedRegexFunctions, regexFunctions } from './sprig/regex.ts';
import { rillFunctions } from './rill.ts';
import { semverFunctions } from './sprig/semver.ts';
import { held, variadic, type FunctionTable, type TemplateFunction } from './signature.ts';
import { stringFunctions } from './sprig/strings.ts';

const leftOut =
  'getHostByName bcrypt htpasswd derivePassword genPrivateKey buildCustomCert genCA genCAWithKey genSelfSignedCert genSelfSignedCertWithKey genSignedCert genSignedCertWithKey';
const refusal = variadic([], held, () =>
  fail("Sluice leaves out Sprig's DNS, certificate, key and password functions"),
);

function withMustForms(functions: FunctionTable): FunctionTable {
  const must = Object.entries(functions).map(
    ([name, run]) => [`must${name.charAt(0).toUpperCase()}${name.slice(1)}`, run] as const,
  );
  return { ...functions, ...Object.fromEntries(must) };
}

/** Every function that a template may call: Go's, Sprig's and Rill's. */
export const standardFunctions: ReadonlyMap<string, TemplateFunction> = new Map(
  [
    builtins,
    casingFunctions,
    dateFunctions,
    defaultFunctions,
    dictFunctions,
    withMustForms(checkedDictFunctions),
    encodingFunctions,
    jsonFunctions,
    listFunctions,
    withMustForms(checkedListFunctions),
    mathFunctions,
    pathFunctions,
    randomFunctions,
    regexFunctions,
    withMustForms(checkedRegexFunctions),
    rillFunctions,
    semverFunctions,
    stringFunctions,
    wordFunctions,
    Object.fromEntries(leftOut.split(' ').map((name) => [name, refusal])),
  ].flatMap((functions) => Object.entries(functions)),
);
