import { realpathSync } from 'node:fs';
import { resolve, sep } from 'node:path';
import { SluiceError } from '../base/errors.ts';
import type { WarningEvent } from '../base/events.ts';
import { didYouMean } from '../base/text/nearest.ts';
import { findResource, type ProjectDefinition } from '../project/resources.ts';
import { OutOfReachError, outsideError, type Sandbox } from '../connectors/sandbox.ts';
import type { Clock } from '../time/clock.ts';
import type { Result } from '../base/values/result.ts';
import { closedError } from '../base/async/abort.ts';
import type { Connection } from '../connectors/connection.ts';
import type { Driver, DriverContext, ObjectStore } from '../connectors/driver.ts';
import { drivers } from './drivers.ts';
import { isWritable, type Engine, type WritableEngine } from '../engines/engine.ts';
import { Redaction } from '../connectors/redaction.ts';
import {
  renderProperties,
  rootCredentialKeys,
  rootCredentials,
  settingsFromVariables,
  withRootCredentials,
} from './settings.ts';
import { claimStorage, type ClaimedStorage } from './storage.ts';
import { withUrlCopies } from './url-copies.ts';
import { sameName, namesOf } from '../project/names.ts';
import { allOf, findValidResource } from '../project/lookup.ts';

interface ConnectorsOptions {
  readonly folder: string;
  readonly definition: ProjectDefinition;
  readonly environment: string;
  readonly clock: Clock;
  readonly sandbox?: Sandbox | undefined;
}

type QueryRewrite = (sql: string, engine: Engine) => Promise<string>;

/** A project's connectors, each opened on first use. */
export class Connectors {
  readonly redaction = new Redaction();
  /** The warnings of the engines that have been opened so far. */
  readonly warnings: WarningEvent[] = [];
  #options: ConnectorsOptions;
  readonly #engines = new Map<string, Promise<Engine>>();
  readonly #scratchEngines = new Map<string, Promise<WritableEngine>>();
  readonly #databases = new Map<string, Promise<Connection>>();
  readonly #stores = new Map<string, Promise<ObjectStore>>();
  readonly #keptAt: string[] = [];
  #storage: Promise<ClaimedStorage> | undefined;
  readonly #ending = new AbortController();
  #closing: Promise<void> | undefined;
  #rewrite: QueryRewrite | undefined;

  constructor(options: ConnectorsOptions) {
    this.#options = { ...options, folder: resolve(options.folder) };
    this.redaction.hideSecretsIn({ ...options.definition.variables, ...options.sandbox?.secrets });
    for (const folder of options.sandbox ? [this.#options.folder, realpathSync(options.folder)] : []) {
      this.redaction.replace(folder + sep, '');
      this.redaction.replace(folder, '.');
    }
  }

  get sandboxed(): boolean {
    return this.#options.sandbox !== undefined;
  }

  /** Fires on `close`, so that work which waits on something other than a connection ends too. */
  get closed(): AbortSignal {
    return this.#ending.signal;
  }

  /** Takes a reloaded project or a moved clock. What is already open stays open, with its tables. */
  update(changes: Partial<Pick<ConnectorsOptions, 'definition' | 'clock'>>): void {
    this.#options = { ...this.#options, ...changes };
    this.redaction.hideSecretsIn(this.#options.definition.variables);
  }

  /** Passes each query through `rewrite`, on the engines that are opened from now on. */
  rewriteQueries(rewrite: QueryRewrite): void {
    this.#rewrite = rewrite;
  }

  driverOf(name: string): string {
    const { definition, sandbox } = this.#options;
    if (sandbox?.olap && sameName(name, definition.olapConnector)) return sandbox.olap;
    return findResource(definition, 'connector', name)?.driver ?? name.toLowerCase();
  }

  /** Undefined when Sluice has no driver for it, or a test has not asked for its engine. */
  kindOf(name: string): Driver['kind'] | undefined {
    return this.#isUnasked(name) ? undefined : drivers.get(this.driverOf(name))?.kind;
  }

  /** Why the connector cannot be opened, as far as that is known without trying. */
  obstacle(name: string): SluiceError | undefined {
    const driver = drivers.get(this.driverOf(name));
    if (!driver) return this.#noDriverError(name);
    if (this.#isUnasked(name)) {
      const engine = this.driverOf(name);
      const message = `the connector "${name}" needs ${engine}, which a test uses only if the suite's "connectors" or --connector names it`;
      return new OutOfReachError(message, {
        place: findResource(this.#options.definition, 'connector', name)?.place,
      });
    }
    const staysHere = driver.kind === 'engine' || (driver.kind === 'store' && driver.local);
    return this.isIsolated(name) && !staysHere ? outsideError(name, `the connector "${name}"`) : undefined;
  }

  /** What templates for this connector see as `.env`: only a `live` one sees the secrets. */
  variablesFor(name: string): Readonly<Record<string, string>> {
    const { definition, sandbox } = this.#options;
    return this.isIsolated(name) ? definition.variables : { ...definition.variables, ...sandbox?.secrets };
  }

  async open(name: string): Promise<Connection> {
    const driver = this.#driver(name);
    if (driver.kind === 'engine') return this.engine(name);
    if (driver.kind === 'store') throw this.#wrongKindError(name, 'run SQL');
    return this.#once(this.#databases, name, () => driver.open(this.#contextOf(name)));
  }

  /** Opens a connection with a test's rows in place of its tables, for the caller to close. Undefined if the driver cannot. */
  openerWithTables(name: string): ((tables: ReadonlyMap<string, Result>) => Promise<Connection>) | undefined {
    const driver = drivers.get(this.driverOf(name));
    const openWith = this.sandboxed && driver?.kind === 'database' ? driver.openWith : undefined;
    return openWith && ((tables) => openWith(this.#contextOf(name), tables));
  }

  async engine(given: string): Promise<Engine> {
    const name = this.#plainName(given);
    const driver = this.#driver(name);
    if (driver.kind !== 'engine') throw this.#wrongKindError(name, 'hold models or answer metrics queries');
    return this.#once(this.#engines, name, async () => {
      const engine = await driver.open(this.#contextOf(name));
      if (engine.keptAt) this.#keptAt.push(`${name}: ${engine.keptAt}`);
      const place = findResource(this.#options.definition, 'connector', name)?.place;
      for (const message of engine.warnings ?? []) this.warnings.push({ type: 'warning', message, place });
      return this.#withRewrite(withUrlCopies(engine, this));
    });
  }

  async writableEngine(name: string): Promise<WritableEngine> {
    const engine = await this.engine(name);
    if (!isWritable(engine)) throw this.#wrongKindError(name, 'hold models');
    return engine;
  }

  async objectStore(name: string): Promise<ObjectStore> {
    const driver = this.#driver(name);
    if (driver.kind !== 'store') throw this.#wrongKindError(name, 'list files');
    return this.#once(this.#stores, name, () => driver.open(this.#contextOf(name)));
  }

  /** A store that is no connector of the project. In a test, the caller decides whether it may connect. */
  async storeWith(driverName: string, settings: DriverContext['settings']): Promise<ObjectStore> {
    const driver = drivers.get(driverName);
    if (driver?.kind !== 'store') throw this.#wrongKindError(driverName, 'list files');
    // The settings are in hexadecimal because the keys of `#once` ignore case.
    const key = `${driverName} ${Buffer.from(JSON.stringify(settings)).toString('hex')}`;
    return this.#once(this.#stores, key, () => driver.open(this.#contextOf(driverName, settings)));
  }

  /** The connectors that the project's files and variables set up. */
  names(): string[] {
    const { definition, sandbox } = this.#options;
    const declared = definition.resources.flatMap((each) => (each.kind === 'connector' ? each.name : []));
    const inVariables = Object.keys({ ...definition.variables, ...sandbox?.secrets }).flatMap(
      (variable) => /^connector\.([^.]+)\./i.exec(variable)?.[1] ?? [],
    );
    const withCredentials = [...rootCredentialKeys.keys()].filter(
      (name) =>
        !this.isIsolated(name) && Object.keys(rootCredentials(name, this.variablesFor(name))).length > 0,
    );
    const implied = [...inVariables, ...withCredentials];
    return [...declared, ...implied.filter((name) => !declared.some((each) => sameName(each, name)))];
  }

  /** Renders one setting alone, so that a secret which another setting lacks does no harm. */
  setting(name: string, key: string): unknown {
    return this.#settingsOf(name, key)[key];
  }

  /** A private DuckDB in memory, for policy conditions and for reading files. */
  scratch(): Promise<WritableEngine> {
    return this.#once(this.#scratchEngines, 'duckdb', async () => {
      const { openInMemory } = await import('../engines/duckdb/driver.ts');
      const { folder, sandbox } = this.#options;
      const clock = () => this.#options.clock;
      return openInMemory({
        name: 'duckdb',
        folder,
        clock,
        redaction: this.redaction,
        isolated: true,
        sandbox,
      });
    });
  }

  /** Takes `tmp/sluice/` for this process. Fails if another has it, or if its format is newer. */
  async claimStore(): Promise<string> {
    if (this.#closing) throw closedError();
    this.#storage ??= claimStorage(this.#options.folder).catch((error: unknown) => {
      this.#storage = undefined;
      throw error;
    });
    return (await this.#storage).path;
  }

  /** Where the databases of a sandbox with `keep` are, one line each. */
  kept(): string[] {
    return [...this.#keptAt];
  }

  close(): Promise<void> {
    return (this.#closing ??= this.#closeAll());
  }

  async #closeAll(): Promise<void> {
    this.#ending.abort(closedError());
    const opening = [this.#engines, this.#scratchEngines, this.#databases, this.#stores].flatMap((each) => [
      ...each.values(),
    ]);
    const outcomes = await Promise.allSettled(
      opening.map(async (each) => (await each.catch(() => {}))?.close()),
    );
    (await this.#storage?.catch(() => {}))?.release();
    for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
  }

  /** Opens each name once. A failure is not remembered, because the server may be back on the next try. */
  async #once<T>(opened: Map<string, Promise<T>>, name: string, open: () => Promise<T>): Promise<T> {
    if (this.#closing) throw closedError();
    const key = name.toLowerCase();
    const opening = opened.get(key) ?? open();
    opened.set(key, opening);
    return opening.catch((error: unknown) => {
      if (opened.get(key) === opening) opened.delete(key);
      throw error;
    });
  }

  #withRewrite(engine: Engine): Engine {
    const rewrite = this.#rewrite;
    if (!rewrite) return engine;
    return {
      ...engine,
      query: async (sql, options) => engine.query(await rewrite(sql, engine), options),
      describe: async (sql, options) => engine.describe(await rewrite(sql, engine), options),
      stream: async (sql, options) => engine.stream(await rewrite(sql, engine), options),
    };
  }

  #driver(name: string): Driver<Engine> {
    const driver = drivers.get(this.driverOf(name));
    const obstacle = this.obstacle(name);
    if (obstacle || !driver) throw obstacle;
    return driver;
  }

  /** True in a test, unless the connector is `live`. */
  isIsolated(name: string): boolean {
    return this.sandboxed && !this.#options.sandbox?.live?.some((live) => this.#areSame(live, name));
  }

  /** A connector in a namespace has two names. Both lead to one database, which is stored under the plain one. */
  #plainName(name: string): string {
    return findValidResource(this.#options.definition, 'connector', name)?.plainName ?? name;
  }

  #areSame(a: string, b: string): boolean {
    return sameName(this.#plainName(a), this.#plainName(b));
  }

  #isUnasked(name: string): boolean {
    return this.isIsolated(name) && (this.#options.sandbox?.unasked?.includes(this.driverOf(name)) ?? false);
  }

  #contextOf(name: string, settings: DriverContext['settings'] = this.#settingsOf(name)): DriverContext {
    const { folder, definition, sandbox } = this.#options;
    this.redaction.hideSecretsIn(settings);
    return {
      name,
      settings,
      folder,
      clock: () => this.#options.clock,
      sandbox,
      isolated: this.isIsolated(name),
      holdsModels: definition.resources.some(
        (each) => each.kind === 'model' && this.#areSame(each.output.connector, name),
      ),
      redaction: this.redaction,
      claimStore: () => this.claimStore(),
    };
  }

  #settingsOf(name: string, only?: string): Record<string, unknown> {
    return withRootCredentials(
      name,
      this.#ownSettingsOf(name, only),
      this.variablesFor(name),
      this.sandboxed,
    );
  }

  #ownSettingsOf(name: string, only: string | undefined): Record<string, unknown> {
    const { definition, environment, clock } = this.#options;
    const variables = this.variablesFor(name);
    const fromVariables = settingsFromVariables(name, variables);
    const connector = findResource(definition, 'connector', name);
    if (connector?.driver !== this.driverOf(name)) return fromVariables;
    // An isolated connector has no secrets, and no use for them.
    const context = { environment, variables, clock, strict: !this.isIsolated(name) };
    const values = only === undefined ? connector.settings : { [only]: connector.settings[only] };
    return { ...renderProperties({ ...connector, values }, context), ...fromVariables };
  }

  #noDriverError(name: string): SluiceError {
    const { definition } = this.#options;
    const connector = findResource(definition, 'connector', name);
    if (connector) {
      const hint = didYouMean(connector.driver, drivers.keys());
      const message = `the connector "${name}" needs the driver "${connector.driver}", which Sluice does not have${hint}`;
      return new OutOfReachError(message, { place: connector.place });
    }
    const declared = namesOf(allOf(definition, 'connector'));
    const hint = didYouMean(name, [...declared, ...drivers.keys()]);
    return new OutOfReachError(
      `"${name}" is neither a connector of the project nor a driver that Sluice has${hint}`,
    );
  }

  #wrongKindError(name: string, purpose: string): SluiceError {
    return new SluiceError(
      'request',
      `the connector "${name}" (driver ${this.driverOf(name)}) cannot ${purpose}`,
    );
  }
}
