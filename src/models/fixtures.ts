import { randomUUID } from 'node:crypto';
import type { Connectors } from '../drivers/connectors.ts';
import type { Engine } from '../engines/engine.ts';
import { plainTable, type TableShape } from '../engines/table-writer.ts';
import { KeyedMutex } from '../base/async/keyed-mutex.ts';
import { messageOf, SluiceError } from '../base/errors.ts';
import type { Model } from '../project/model.ts';
import type { Fixture } from '../connectors/sandbox.ts';
import type { TableLedger, TableVersions } from './ledger.ts';

export interface TableLocation {
  readonly connector: string;
  readonly table: string;
}

/** A test's rows, which stand in for the model, the files or the outside table of that name, or make a new table. */
export interface FixtureRows extends TableVersions {
  readonly name: string;
  readonly result: Fixture;
  /** Counts the sets of fixtures up to the one in which these rows came. */
  readonly generation: number;
}

const loadedKey = 'fixture';

/** A test's fixtures. Each is loaded on the engine that reads it, when it is first read. */
export class FixtureTables {
  #byName = new Map<string, FixtureRows>();
  #generation = 0;
  readonly #mutex = new KeyedMutex();
  readonly #connectors: Connectors;
  readonly #ledger: TableLedger;

  constructor(connectors: Connectors, ledger: TableLedger) {
    this.#connectors = connectors;
    this.#ledger = ledger;
  }

  /** Takes the whole new set. A fixture has changed if it is another object. */
  replace(results: Readonly<Record<string, Fixture>>): void {
    this.#generation++;
    const fixtures = Object.entries(results).map(([name, result]): [string, FixtureRows] => {
      const before = this.find(name);
      const { rows, generation } =
        before?.result === result ? before : { rows: randomUUID(), generation: this.#generation };
      return [name.toLowerCase(), { name, result, rows, generation, refresh: before?.refresh ?? '' }];
    });
    this.#byName = new Map(fixtures);
  }

  find(name: string): FixtureRows | undefined {
    return this.#byName.get(name.toLowerCase());
  }

  names(): string[] {
    return [...this.#byName.values()].map(({ name }) => name);
  }

  /** Counts as a refresh of the source, which the models that read it follow. */
  refresh(name: string): void {
    const fixture = this.find(name);
    if (fixture) this.#byName.set(name.toLowerCase(), { ...fixture, refresh: randomUUID() });
  }

  load(fixture: FixtureRows, { connector, table }: TableLocation, model: Model | undefined): Promise<void> {
    return this.#mutex.run(`${connector}\0${table}`.toLowerCase(), async () => {
      if (this.#ledger.known(connector, table)?.get(loadedKey) === fixture.rows) return;
      const engine = await this.#connectors.engine(connector);
      await loadFixture(fixture, engine, table, shapeFor(model));
      this.#ledger.replaced(engine, table, new Map([[loadedKey, fixture.rows]]));
    });
  }
}

export async function loadFixture(
  fixture: FixtureRows,
  engine: Engine,
  table: string,
  shape: TableShape,
): Promise<void> {
  try {
    await engine.fixtures.load(table, fixture.result, shape);
  } catch (error) {
    throw fixtureFailure(fixture.name, fixture.result, error);
  }
}

/** Blames the fixture for an engine's refusal to load it, but not for an engine that is down or out of time. */
export function fixtureFailure(name: string, { place }: Fixture, error: unknown): SluiceError {
  if (error instanceof SluiceError && (error.kind === 'unavailable' || error.kind === 'aborted'))
    return error;
  return new SluiceError('project', `fixture "${name}": ${messageOf(error)}`, { place });
}

/** Lookups must find a dictionary where the model makes one. */
function shapeFor(model: Model | undefined): TableShape {
  if (model?.output.type !== 'DICTIONARY') return plainTable;
  const { primary_key, engine_full } = model.output.properties;
  return {
    ...plainTable,
    kind: 'dictionary',
    properties: model.input.sql
      ? { primary_key: primary_key?.text }
      : { primary_key: primary_key?.text, engine_full: engine_full?.text },
  };
}
