// Rill connects to whatever it is given, and has no sandbox. This decides what it must not be given.
import { SluiceError } from '../../../../src/base/index.ts';
import { isEngineName, type Request } from '../../../../src/index.ts';
import { UnsupportedError, type SessionSetup } from '../../target.ts';
import { partitionsReadClock } from '../answers/frozen-clock.ts';
import { enginesOnRill } from '../engines.ts';
import type { Witness } from '../witness.ts';
import type { ProjectGraph } from './project-graph.ts';
import type { ProjectPart } from './project-parts.ts';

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

  isLive(connector: string): boolean {
    return this.#setup.live.some((live) => live.toLowerCase() === connector.toLowerCase());
  }

  /** Why Rill must not be given this part, judged by its own files alone. */
  async obstacle(part: ProjectPart): Promise<Error | undefined> {
    if (part.fixture) return undefined;
    if (part.kind === 'connector') return this.#connectorObstacle(part);
    const { resource, name, text } = part;
    const parts = this.#graph.dependenciesOf(part);
    const obstacle = this.#namedDatabase(text, parts) ?? this.#download(text, parts);
    // An API runs only when it is called, which `checkRequest` covers.
    if (obstacle || resource?.kind === 'api') return obstacle;
    if (resource?.kind !== 'model') return this.#obstacleInWords(part, parts);

    if (!isEngineName(this.#graph.driverOf(resource.output.connector)))
      return new UnsupportedError(
        `Rill would write "${name}" to the connector "${resource.output.connector}"`,
      );
    if (this.#setup.now !== undefined && partitionsReadClock(part))
      return new UnsupportedError(
        `the partitions of "${name}" read the clock, and Rill's clock cannot be frozen`,
      );
    const reach = this.#reach(text, parts);
    const error = reach && (await this.#sandbox.build(name, resource.incremental ? 2 : 1));
    return error && (reach === 'likely' || isUnavailable(error)) ? error : undefined;
  }

  /** Throws if Rill could leave the machine to answer. `text` is the request's, with that of its APIs. */
  async checkRequest(request: Request, text: string, needed: readonly ProjectPart[]): Promise<void> {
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
    if (this.isLive(part.name) || driver === localDriver) return undefined;
    if (!part.resource && part.paths.length > 0) return this.#cannotTell(part);
    if (!isEngineName(driver)) return outsideError(`the connector "${part.name}"`, part.name);
    const settings = part.resource?.kind === 'connector' ? part.resource.settings : {};
    const scripts = enginesOnRill[driver].keptSettings.map((key) => String(settings[key])).join(';\n');
    const download = this.#download(scripts, [part]);
    if (download || this.#reach(scripts, [part]) === undefined) return download;
    const outcome = await this.#sandbox.ask({
      resolver: 'sql',
      properties: { connector: part.name, sql: 'SELECT 1' },
    });
    return 'error' in outcome ? outcome.error : undefined;
  }

  /** The sandbox runs only models and requests. For any other part, only its words tell where it leads. */
  #obstacleInWords(part: ProjectPart, parts: readonly ProjectPart[]): Error | undefined {
    const { text, resource } = part;
    const named = Array.from(
      text.matchAll(/\b(?:connector|output)['"]?[ \t]*:[ \t]*['"]?([\w-]+)/g),
      ([, name = '']) => name,
    );
    const outside = named.find((name) => {
      const driver = this.#graph.driverOf(name);
      return !isEngineName(driver) && driver !== localDriver && !this.isLive(name);
    });
    const hasAddress = /\b(driver|ai|db)['"]?\s*:|\b(path|uri|glob|dsn)['"]?\s*:\s*['"]?\w+:\/\//.test(text);
    // A template may take a URL from a variable.
    const values = text.includes('{{') ? Object.values(this.#graph.definition.variables) : [];
    const reach = this.#reach([text, ...values].join('\n'), parts);
    const isDoubtful = outside !== undefined || reach === 'likely' || (!resource && hasAddress);
    return isDoubtful ? this.#cannotTell(part) : undefined;
  }

  /** A file with an error fails its tests as it does on the built-in target. Any other only keeps them from Rill. */
  #cannotTell({ kind, name, paths: [path = name] }: ProjectPart): Error {
    const cause = this.#graph.definition.broken.find((each) => each.kind === kind && each.name === name)
      ?.errors[0];
    const message = `Sluice cannot tell that ${path} stays on this machine, so Rill is not given it`;
    return cause
      ? cause.with({
          message: `${cause.message}\n${message}`,
        })
      : new UnsupportedError(message);
  }

  /** The sandbox passes over a statement that installs an extension, so it cannot be what stops one. */
  #download(text: string, parts: readonly ProjectPart[]): SluiceError | undefined {
    const found = this.#boundEngines(parts).find(({ engine }) => engine.downloads?.test(text));
    return found && outsideError('the extension that it installs', found.part.name);
  }

  /** Whether SQL for these parts' engines may leave the machine. A path from a template makes that `possible`. */
  #reach(text: string, parts: readonly ProjectPart[]): 'likely' | 'possible' | undefined {
    if (this.#enginesOf(parts).some(({ engine }) => engine.writes.test(text))) return 'likely';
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
      `it names the database "${database}", but in a test Rill gets a temporary database with another name`,
    );
  }

  #boundEngines(parts: readonly ProjectPart[]) {
    return this.#enginesOf(parts).filter(({ part }) => !this.isLive(part.name));
  }

  #enginesOf(parts: readonly ProjectPart[]) {
    return parts.flatMap((part) => {
      const driver = part.kind === 'connector' ? this.#graph.driverOf(part.name) : '';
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
