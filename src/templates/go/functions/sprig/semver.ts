import { fail } from '../../../origin/failure.ts';
import { TypedInteger, Struct } from '../../values/value.ts';
import { define, string, instanceOf, type FunctionTable } from '../signature.ts';

const suffix = String.raw`(?:-([\da-zA-Z-]+(?:\.[\da-zA-Z-]+)*))?(?:\+([\da-zA-Z-]+(?:\.[\da-zA-Z-]+)*))?`;
const versionShape = new RegExp(String.raw`^v?(\d+(?:\.\d+){0,2})${suffix}$`);
const conditionShape = new RegExp(
  String.raw`^(!=|>=|=>|<=|=<|~>|[=<>~^]?)v?((?:\d+|[xX*])(?:\.(?:\d+|[xX*])){0,2})${suffix}$`,
);

export class Version extends Struct {
  readonly type = '*semver.Version';
  readonly numbers: readonly [bigint, bigint, bigint];
  readonly prerelease: string;
  readonly metadata: string;
  readonly original: string;

  constructor(
    [major = 0n, minor = 0n, patch = 0n]: readonly bigint[],
    prerelease = '',
    metadata = '',
    original?: string,
  ) {
    super();
    this.numbers = [major, minor, patch];
    this.prerelease = prerelease;
    this.metadata = metadata;
    this.original = original ?? this.toString();
  }

  toString(): string {
    return (
      this.numbers.join('.') +
      (this.prerelease && `-${this.prerelease}`) +
      (this.metadata && `+${this.metadata}`)
    );
  }

  toJSON(): string {
    return this.toString();
  }
}

function parseVersion(text: string): Version {
  const [, numbers = '', prerelease, metadata] = versionShape.exec(text) ?? fail('not a semantic version');
  return new Version(numbers.split('.').map(BigInt), prerelease, metadata, text);
}

function order<T>(a: T, b: T): number {
  return a < b ? -1 : Number(a > b);
}

function compareLabels(a: string | undefined, b: string | undefined): number {
  if (a === undefined || b === undefined) return order(a !== undefined, b !== undefined);
  const [aCounts, bCounts] = [/^\d+$/.test(a), /^\d+$/.test(b)];
  return aCounts && bCounts ? order(BigInt(a), BigInt(b)) : order(bCounts, aCounts) || order(a, b);
}

function compareNumbers(a: Version, b: Version, parts: number): number {
  return (
    a.numbers
      .slice(0, parts)
      .map((number, at) => order(number, b.numbers[at] ?? 0n))
      .find(Boolean) ?? 0
  );
}

function compare(a: Version, b: Version): number {
  const [left, right] = [a.prerelease.split('.'), b.prerelease.split('.')];
  const byLabels = [...left, ''].map((_, at) => compareLabels(left[at], right[at])).find(Boolean) ?? 0;
  return compareNumbers(a, b, 3) || order(a.prerelease === '', b.prerelease === '') || byLabels;
}

function meets(version: Version, condition: string): boolean {
  const [, operator = '', written = '', prerelease] =
    conditionShape.exec(condition) ?? fail(`bad constraint "${condition}"`);
  const given = written
    .replace(/\.?[xX*].*/, '')
    .split('.')
    .filter(Boolean)
    .map(BigInt);
  const bound = new Version(given, prerelease);
  const exact = given.length === 3;
  if (version.prerelease !== '' && !prerelease && !(operator === '!=' && exact)) return false;

  const full = compare(version, bound);
  const loose = exact ? full : compareNumbers(version, bound, given.length);
  const sharesFirst = (parts: number): boolean =>
    full >= 0 && compareNumbers(version, bound, Math.min(parts, given.length)) === 0;
  if (operator === '^') return sharesFirst(given.findIndex((number) => number > 0n) + 1 || 3);
  if (operator.startsWith('~')) return sharesFirst(exact && given.every((number) => number === 0n) ? 0 : 2);
  if (operator === '!=') return loose !== 0;
  if (operator === '>') return (given.length === 0 ? full : loose) > 0;
  if (operator === '<') return full < 0;
  if (operator.includes('>')) return full >= 0;
  if (operator.includes('<')) return loose <= 0;
  return exact ? full === 0 : sharesFirst(2);
}

function satisfies(version: Version, constraint: string): boolean {
  const alternatives = constraint.split('||').map((alternative) => {
    const tidy = alternative
      .replace(/\s+/g, ' ')
      .trim()
      .replace(/([=<>~^]) /g, '$1');
    const conditions = tidy.replace(/(?<![^ ,])([^ ,]+) - ([^ ,]+)/g, '>=$1 <=$2').split(/ ?, ?| /);
    return conditions.map((condition) => meets(version, condition));
  });
  return alternatives.some((conditions) => conditions.every(Boolean));
}

const otherVersion = instanceOf(Version, 'a version');

export function versionMethods(version: Version): FunctionTable {
  const [major, minor, patch] = version.numbers;
  return {
    Major: define([], () => new TypedInteger(major, 'uint64')),
    Minor: define([], () => new TypedInteger(minor, 'uint64')),
    Patch: define([], () => new TypedInteger(patch, 'uint64')),
    Prerelease: define([], () => version.prerelease),
    Metadata: define([], () => version.metadata),
    Original: define([], () => version.original),
    String: define([], () => version.toString()),
    IncMajor: define([], () => new Version([major + 1n])),
    IncMinor: define([], () => new Version([major, minor + 1n])),
    IncPatch: define([], () => new Version([major, minor, version.prerelease ? patch : patch + 1n])),
    Compare: define([otherVersion], ([other]) => BigInt(compare(version, other))),
    Equal: define([otherVersion], ([other]) => compare(version, other) === 0),
    LessThan: define([otherVersion], ([other]) => compare(version, other) < 0),
    LessThanEqual: define([otherVersion], ([other]) => compare(version, other) <= 0),
    GreaterThan: define([otherVersion], ([other]) => compare(version, other) > 0),
    GreaterThanEqual: define([otherVersion], ([other]) => compare(version, other) >= 0),
  };
}

export const semverFunctions: FunctionTable = {
  semver: define([string], ([text]) => parseVersion(text)),
  semverCompare: define([string, string], ([constraint, text]) => satisfies(parseVersion(text), constraint)),
};
