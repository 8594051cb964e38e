// Rill connects to whatever it is given, and has no sandbox. This decides what it must not be given.
import { SluiceError } from '../../../../src/base/index.ts';
import { isEngineName, type Request } from '../../../../src/index.ts';
import { UnsupportedError, type SessionSetup } from '../../target.ts';
import { enginesOnRill } from '../engines.ts';
import { textOf } from '../resolvers.ts';
import type { Witness } from '../witness.ts';
import type { ProjectGraph, ProjectPart } from './project-graph.ts';

/** The driver that reads the project's own files, and so stays on this machine. */
const localDriver = 'local_file';

/**
 * Judges the parts of one project. SQL that only looks as if it could leave the machine is first run in the
 * built-in runtime's sandbox, which stops it if it does.
 */
export class Isolation {
  readonly #graph: ProjectGraph;
  readonly #setup: SessionSetup;
  readonly #sandbox: Witness;

  constructor(graph: ProjectGraph, setup: SessionSetup, sandbox: Witness) {
    this.#graph = graph;
    this.#setup = setup;
    this.#sandbox = sandbox;
  }

  isLive({ name }: Pick<ProjectPart, 'name'>): boolean {
    return this.#setup.live.some((live) => live.toLowerCase() === name.toLowerCase());
  }

  /** Why Rill must not be given this part, judged by its own files alone. */
  async obstacle(part: ProjectPart): Promise<Error | undefined> {
    if (part.fixture) return undefined;
    if (part.kind === 'connector') return this.#connectorObstacle(part);
    const { resource, name, text } = part;
    const parts = this.#graph.dependenciesOf(part);
    if (!resource) return this.#unreadObstacle(part, parts);
    const onServer = this.#namedDatabase(text, parts);
    if (onServer) return onServer;
    if (
      (part.kind === 'alert' || part.kind === 'report') &&
      /\bslack\b/.test(text) &&
      !this.isLive({ name: 'slack' })
    )
      return outsideError(`Slack, which the ${part.kind} "${name}" posts to,`, 'slack');

    // An API runs only when it is called, which `checkRequest` covers.
    const reach = part.kind === 'api' ? undefined : this.#reach(text, parts);
    if (reach === undefined) return undefined;
    if (resource.kind !== 'model')
      return reach === 'likely'
        ? outsideError(`what "${name}" reads`, this.#graph.connector().name)
        : undefined;
    const error = await this.#sandbox.build(name, resource.incremental ? 2 : 1);
    return error && (reach === 'likely' || isUnavailable(error)) ? error : undefined;
  }

  /** Throws if Rill could leave the machine to answer. `needed` is all that the request depends on. */
  async checkRequest(request: Request, needed: readonly ProjectPart[]): Promise<void> {
    const text = [textOf(request), ...needed.flatMap((part) => (part.kind === 'api' ? part.text : []))].join(
      '\n',
    );
    const onServer = this.#namedDatabase(text, needed);
    if (onServer) throw onServer;
    const reach = this.#reach(text, needed);
    if (reach === undefined) return;
    // A policy that Rill does not apply must not be what stops the request here.
    const outcome = await this.#sandbox.ask({ ...request, claims: { ...request.claims, skipChecks: true } });
    if ('answer' in outcome) return;
    const { error } = outcome;
    if (isUnavailable(error)) throw error;
    if (reach === 'likely' && !(error instanceof SluiceError && error.kind === 'query'))
      throw new UnsupportedError(`Sluice cannot tell that it stays on this machine: ${error.message}`);
  }

  async #connectorObstacle(part: ProjectPart): Promise<Error | undefined> {
    const driver = this.#graph.driverOf(part.name);
    if (this.isLive(part) || driver === localDriver) return undefined;
    if (!isEngineName(driver)) return outsideError(`the connector "${part.name}"`, part.name);
    const settings = part.resource?.kind === 'connector' ? part.resource.settings : {};
    const scripts = enginesOnRill[driver].keptSettings.map((key) => String(settings[key])).join(';\n');
    if (this.#reach(scripts, [part]) === undefined) return undefined;
    const outcome = await this.#sandbox.ask({
      resolver: 'sql',
      properties: { connector: part.name, sql: 'SELECT 1' },
    });
    return 'error' in outcome ? outcome.error : undefined;
  }

  /** Of a file that Sluice cannot read, only the words tell where it leads. */
  #unreadObstacle({ text, name, paths }: ProjectPart, parts: readonly ProjectPart[]): Error | undefined {
    const connectors = [...text.matchAll(/\b(?:connector|driver|output)['"]?[ \t]*:[ \t]*['"]?([\w-]+)/g)];
    const staysHere = ([, connector = '']: RegExpMatchArray) => {
      const driver = this.#graph.driverOf(connector);
      return isEngineName(driver) || driver === localDriver || this.isLive({ name: connector });
    };
    const isSafe =
      !/\bdriver['"]?\s*:|\b(path|uri|url|glob|dsn)['"]?\s*:.*:\/\//.test(text) &&
      connectors.every(staysHere) &&
      this.#reach(text, parts) !== 'likely';
    if (isSafe) return undefined;
    const cause = this.#graph.definition.broken.find((broken) => broken.name === name)?.errors[0];
    const message = `Sluice cannot tell that ${paths[0]} stays on this machine, so Rill is not given it`;
    return new SluiceError('unavailable', cause ? `${message}: ${cause.message}` : message, {
      place: cause?.place,
    });
  }

  /** Whether SQL for these parts' engines may leave the machine. A path from a template makes that `possible`. */
  #reach(text: string, parts: readonly ProjectPart[]): 'likely' | 'possible' | undefined {
    const engines = this.#boundEngines(parts).map(({ engine }) => engine);
    const usesFiles = engines.some((engine) => engine.usesFiles.test(text));
    if (engines.some((engine) => engine.connects.test(text)) || (usesFiles && text.includes('://')))
      return 'likely';
    return usesFiles && text.includes('{{') ? 'possible' : undefined;
  }

  /** Rill's database is a fresh one, and SQL that names the project's would reach past it on the server. */
  #namedDatabase(text: string, parts: readonly ProjectPart[]): UnsupportedError | undefined {
    const named = text.matchAll(
      /\b(?:(?:from|join|table|into|exists|view|dictionary)\s+["`]?|dict\w*\(\s*')(\w+)["`]?\.|^\s*database:\s*['"]?(\w+)/gim,
    );
    const own = this.#boundEngines(parts).flatMap(({ engine, part: { resource } }) =>
      engine.defaultDatabase
        ? [engine.defaultDatabase, resource?.kind === 'connector' && resource.settings['database']]
        : [],
    );
    const database = [...named]
      .map(([, inSql, inYaml]) => inSql ?? inYaml)
      .find((name) => own.includes(name));
    if (database === undefined) return undefined;
    return new UnsupportedError(
      `it names the database "${database}", and Rill is given a fresh one of another name`,
    );
  }

  #boundEngines(parts: readonly ProjectPart[]) {
    return parts.flatMap((part) => {
      const driver = part.kind === 'connector' && !this.isLive(part) ? this.#graph.driverOf(part.name) : '';
      return isEngineName(driver) ? { part, engine: enginesOnRill[driver] } : [];
    });
  }
}

function isUnavailable(error: Error): boolean {
  return !(error instanceof SluiceError) || error.kind === 'unavailable';
}

function outsideError(what: string, connector: string): SluiceError {
  return new SluiceError(
    'unavailable',
    `${what} is outside this machine, where a test goes only with \`live: [${connector}]\``,
  );
}
