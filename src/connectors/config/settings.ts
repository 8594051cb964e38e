import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { textSetting, type DriverContext } from '../driver.ts';
import type { Redaction } from '../redaction.ts';

type SettingsContext = Pick<DriverContext, 'folder' | 'redaction'>;

const aliases = new Map([
  ['database_url', 'dsn'],
  ['aws_region', 'region'],
  ['dbname', 'database'],
  ['ssl_mode', 'sslmode'],
  ['privatekey', 'private_key'],
]);

export function canonicalKey(key: string): string {
  const plain = key.toLowerCase().replaceAll('-', '_');
  return aliases.get(plain) ?? plain;
}

/** A connector's settings, whichever way their keys are spelt. Secrets among them are hidden from messages. */
export class ConnectorSettings {
  readonly redaction: Redaction;
  readonly #context: SettingsContext;
  readonly #values: Readonly<Record<string, string>>;

  constructor(values: Readonly<Record<string, unknown>>, context: SettingsContext) {
    this.#context = context;
    this.redaction = context.redaction;
    this.#values = Object.fromEntries(
      Object.keys(values).flatMap((key) => {
        const text = textSetting(values, key);
        return text === undefined ? [] : [[canonicalKey(key), text]];
      }),
    );
    this.redaction.hideSecretsIn(this.#values);
  }

  with(values: Readonly<Record<string, unknown>>): ConnectorSettings {
    const overrides = new ConnectorSettings(values, this.#context);
    return new ConnectorSettings({ ...this.#values, ...overrides.#values }, this.#context);
  }

  text(key: string): string | undefined {
    return textSetting(this.#values, key);
  }

  /** @param wanted what to ask for, where `key` is not the only way to give it */
  required(key: string, wanted = `\`${key}\``): string {
    const text = this.text(key);
    if (text === undefined) throw new Error(`it is not configured: set ${wanted}`);
    return text;
  }

  count(key: string): number | undefined {
    const text = this.text(key);
    if (text !== undefined && !/^\d+$/.test(text)) throw new Error(`\`${key}\` must be a whole number`);
    return text === undefined ? undefined : Number(text);
  }

  flag(key: string): boolean {
    return this.choice(key, ['true', 'false']) === 'true';
  }

  choice<Choice extends string>(key: string, choices: readonly Choice[]): Choice | undefined {
    const text = this.text(key);
    const choice = choices.find((each) => canonicalKey(each) === canonicalKey(text ?? ''));
    if (text !== undefined && choice === undefined) {
      throw new Error(`\`${key}\` must be one of ${choices.join(', ')}, not "${text}"`);
    }
    return choice;
  }

  /** The content of the file that a setting names, relative to the project. */
  file(key: string): string | undefined {
    const path = this.text(key);
    try {
      return path === undefined ? undefined : readFileSync(resolve(this.#context.folder, path), 'utf8');
    } catch (error) {
      // The message leaves out the path, because a user may have put the secret itself in its place.
      throw new Error(`cannot read the file in \`${key}\` (${(error as NodeJS.ErrnoException).code})`);
    }
  }
}
