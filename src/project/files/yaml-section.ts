import type { Warning } from '../resources.ts';
import { z } from 'zod';
import { reportOf, type DifferenceId } from '../../base/differences/register.ts';
import { messageOf, SluiceError, type Place, type SourceText } from '../../base/errors.ts';
import {
  formatKeys,
  isScalarValue,
  valueAt,
  type PropertyPath,
  type Positioned,
} from '../../base/files/positioned.ts';
import { unknownKey, validate } from '../../base/files/validate.ts';
import { isRecord } from '../../base/values/result.ts';

export interface Findings {
  readonly errors: SluiceError[];
  readonly warnings: Warning[];
}

const textSchema = z.string();
const flagSchema = z.boolean();
const namesSchema = z.union([z.string().transform((name) => [name]), z.array(z.string())]);
const mappingSchema = z.record(z.string(), z.unknown());
const listSchema = z.array(z.unknown());

/**
 * A mapping in a project file, read key by key. A bad value is recorded and read as absent, so one
 * pass finds all of a file's problems. As in Rill, an empty value is an absent one.
 */
export class YamlSection {
  readonly findings: Findings;
  readonly #source: Positioned;
  readonly #keys: PropertyPath;
  readonly #known = new Set<string>();
  readonly #omissions: string[] = [];

  constructor(source: Positioned, findings: Findings, keys: PropertyPath = []) {
    this.#source = source;
    this.findings = findings;
    this.#keys = keys;
  }

  keys(): string[] {
    const data = valueAt(this.#source.data, this.#keys);
    return isRecord(data) ? Object.keys(data) : [];
  }

  /** The keys that nothing has asked for yet. */
  otherKeys(): string[] {
    return this.keys().filter((key) => !this.#known.has(key));
  }

  raw(key: string): unknown {
    this.#known.add(key);
    const value = valueAt(this.#source.data, [...this.#keys, key]);
    return value === null || value === '' ? undefined : value;
  }

  has(key: string): boolean {
    return this.raw(key) !== undefined;
  }

  spelling(key: string, ...older: readonly string[]): string {
    return [key, ...older].filter((each) => this.has(each))[0] ?? key;
  }

  get<T>(key: string, schema: z.ZodType<T>): T | undefined {
    return this.has(key) ? this.#check(schema, [key]) : undefined;
  }

  text(key: string): string | undefined {
    return this.get(key, textSchema);
  }

  sourceText(key: string): SourceText | undefined {
    return this.text(key)?.trim() ? this.#source.textAt([...this.#keys, key]) : undefined;
  }

  flag(key: string): boolean | undefined {
    return this.get(key, flagSchema);
  }

  names(key: string): string[] | undefined {
    return this.get(key, namesSchema);
  }

  /** Reads text and parses it. An error from `parse` is recorded against the key. */
  parsed<T>(key: string, parse: (text: string) => T): T | undefined {
    const text = this.text(key);
    try {
      return text === undefined ? undefined : parse(text);
    } catch (error) {
      this.fail(`"${formatKeys([...this.#keys, key])}": ${messageOf(error)}`, key);
      return undefined;
    }
  }

  /** Reads a connector's setting of any type. A number that would lose its spelling (`007`) stays text. */
  setting(key: string): unknown {
    const value = this.raw(key) ?? valueAt(this.#source.data, [...this.#keys, key]);
    if (!isScalarValue(value) || typeof value === 'boolean') return value;
    const written = this.#source.textAt([...this.#keys, key]).text;
    return written === String(value) ? value : written;
  }

  mapping(key: string): YamlSection | undefined {
    return this.get(key, mappingSchema) && this.at(key);
  }

  list(key: string): unknown[] {
    return this.get(key, listSchema) ?? [];
  }

  /** A list of mappings, each with its index. An empty item is passed over. */
  items(key: string): [item: YamlSection, index: number][] {
    return this.list(key).flatMap((item, index): [YamlSection, number][] =>
      item !== null && this.#check(mappingSchema, [key, index]) ? [[this.at(key, index), index]] : [],
    );
  }

  at(...keys: PropertyPath): YamlSection {
    return new YamlSection(this.#source, this.findings, [...this.#keys, ...keys]);
  }

  place(...keys: PropertyPath): Place {
    return this.#source.placeOf([...this.#keys, ...keys]);
  }

  fail(message: string, ...keys: PropertyPath): void {
    this.findings.errors.push(new SluiceError('project', message, { place: this.place(...keys) }));
  }

  warn(message: string, ...keys: PropertyPath): void {
    this.findings.warnings.push({ message, place: this.place(...keys) });
  }

  /** Reports that the value at `keys` relies on a difference from Rill. */
  differs(id: DifferenceId, keys: PropertyPath = [], subject?: string): void {
    this.findings.warnings.push(reportOf(id, this.place(...keys), subject));
  }

  /** Reports on `close` that something is missing, unless a misspelt key explains it. */
  lacks(message: string): void {
    this.#omissions.push(message);
  }

  /** Every key that was never asked for, and is not left alone on purpose, is an error. */
  close(leftAlone: readonly string[] = []): void {
    const unknown = this.otherKeys().filter((key) => !leftAlone.includes(key));
    const known = [...this.#known, ...leftAlone];
    this.findings.errors.push(...unknown.map((key) => unknownKey(this.#source, [...this.#keys, key], known)));
    if (unknown.length === 0) for (const message of this.#omissions) this.fail(message);
  }

  #check<T>(schema: z.ZodType<T>, keys: PropertyPath): T | undefined {
    const result = validate(schema, this.#source, [...this.#keys, ...keys]);
    if (result.ok) return result.value;
    this.findings.errors.push(...result.errors);
    return undefined;
  }
}
