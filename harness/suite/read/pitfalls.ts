import { distance } from 'fastest-levenshtein';
import { isCollection, isMap, isScalar, type YAMLMap } from 'yaml';
import { didYouMean, SluiceError, valueAt, type YamlFile } from '../../../src/base/index.ts';
import { settingNames, type EngineName } from '../../../src/index.ts';
import { matchesInTime, type Keys } from '../../compare/index.ts';
import { InvalidSuite } from '../problems.ts';
import type { StepData, SuiteData } from '../schema.ts';
import type { Warning } from '../suite.ts';
import { runLabel } from '../target-names.ts';

/**
 * `{ sql: SELECT a, b }` ends the text at the comma, and makes an empty key of the rest. Where any key is
 * allowed, that would ask another question in silence. A project's files are left to the project's reader.
 */
export function refuseTextCutAtComma(file: YamlFile): void {
  const errors: SluiceError[] = [];
  function check({ items }: YAMLMap): void {
    for (const [index, { key, value }] of items.entries()) {
      const before = items[index - 1]?.value;
      if (value !== null || !isScalar(key) || !isScalar(before) || before.type !== 'PLAIN') continue;
      const message = `"${before.source}" ends at the comma before "${key.source}"; inside { }, text with a comma needs quotes`;
      errors.push(new SluiceError('project', message, { place: file.placeAt(key.range?.[0] ?? 0) }));
    }
  }
  function walk(node: unknown): void {
    if (!isCollection(node)) return;
    if (!isMap(node)) return node.items.forEach(walk);
    if (node.flow) check(node);
    for (const { value } of node.items) walk(value);
  }
  for (const key of file.keysAt([])) if (key !== 'files' && key !== 'project') walk(file.nodeAt([key]));
  if (errors.length > 0) throw new InvalidSuite(file.path, errors);
}

/** Warns of what is valid, but likely does not do what its author thinks. */
export function findPitfalls(file: YamlFile, suite: SuiteData, engines: readonly EngineName[]): Warning[] {
  const warnings: Warning[] = [];
  const warn = (keys: Keys, message: string) => warnings.push({ message, place: file.placeOf(keys) });

  function checkValues(keys: Keys, isCallers: boolean, value = valueAt(file.data, keys)): void {
    if (typeof value === 'object') {
      for (const [key, member] of Object.entries(value ?? {})) checkValues([...keys, key], isCallers, member);
    } else if (typeof value === 'string' ? isCallers && switchWord.test(value) : value !== undefined) {
      const node = file.nodeAt(keys);
      const doubt = isScalar(node) && node.type === 'PLAIN' && describePitfall(node.source, value, isCallers);
      if (doubt) warn(keys, doubt);
    }
  }
  function checkOverrides(keys: Keys, overrides: object | undefined): void {
    for (const engine of Object.keys(overrides ?? {})) {
      if (engines.some((each) => each === engine || runLabel(each, 'rill') === engine)) continue;
      warn(
        [...keys, 'overrides', engine],
        `${engine} is not among the suite's connectors, so this override is never used`,
      );
    }
  }
  function checkSettings(keys: Keys): void {
    for (const name of file.keysAt([...keys, 'variables'])) {
      if (settingNames.some((known) => known === name)) continue;
      // Rill has many settings that Sluice ignores, so only a near miss or a `sluice.` name gets a warning.
      const isSlip = name.startsWith('sluice.') || settingNames.some((known) => distance(known, name) <= 3);
      if (isSlip)
        warn(
          [...keys, 'variables', name],
          `"${name}" is not a known setting${didYouMean(name, settingNames)}`,
        );
    }
  }
  function checkQuestion(keys: Keys, { args, claims, overrides, result }: StepData): void {
    checkValues([...keys, 'properties'], false);
    if (args) checkValues([...keys, 'args'], true);
    if (claims?.attributes) checkValues([...keys, 'claims', 'attributes'], true);
    checkOverrides(keys, overrides);
    checkResult(keys, result);
    for (const [engine, override] of Object.entries(overrides ?? {}))
      checkResult([...keys, 'overrides', engine], override?.result);
  }
  function checkResult(keys: Keys, result: StepData['result']): void {
    if (result?.error == null && meetsAnyMessage(result?.error_matches))
      warn(
        [...keys, 'result', 'error_matches'],
        'any error would match this expression; match a part of the message',
      );
    if (result?.table !== undefined && (result.error ?? result.error_matches) != null)
      warn([...keys, 'result', 'table'], '"table" is not checked in a result that expects an error');
  }

  checkValues(['users'], true);
  checkOverrides([], suite.overrides);
  checkSettings([]);
  for (const [name, test] of Object.entries(suite.tests)) {
    checkQuestion(['tests', name], test);
    checkSettings(['tests', name]);
    test.steps?.forEach((step, index) => checkQuestion(['tests', name, 'steps', index], step));
  }
  return warnings;
}

const unrelatedMessages = ['access denied', 'Binder Error: no "x"', 'limit of 10 rows'];

/** An empty expression is left out, because it fails its test. */
function meetsAnyMessage(source: string | null | undefined): boolean {
  const pattern = source?.replace(/\n+$/, '');
  return !!pattern && unrelatedMessages.every((message) => matchesInTime(new RegExp(pattern), message));
}

/** Words that their author may have meant as booleans. `NO` is left out, since it is Norway's code. */
const switchWord = /^([Nn]o|[Oo]ff|[Yy]es|[Oo]n)$/;

function describePitfall(written: string, value: unknown, isCallerData: boolean): string | undefined {
  if (typeof value === 'string')
    return `${written} is text, and any text counts as true; write true or false, or put it in quotes`;
  const losesZero = /^\d+\.\d*[1-9]0+$/.test(written);
  const losesSign = /^\+\d+$/.test(written);
  const losesDigits = isCallerData && typeof value === 'bigint' && !written.startsWith('0');
  if (!losesZero && !losesSign && !losesDigits) return undefined;
  return `${written} is read as the ${losesDigits ? 'float64' : 'number'} ${Number(value)}; if it is text, put it in quotes`;
}
