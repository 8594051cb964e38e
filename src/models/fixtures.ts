import { randomUUID } from 'node:crypto';
import type { Connectors } from '../drivers/connectors.ts';
import { plainTable, type TableShape } from '../engines/engine.ts';
import { loadRows } from '../engines/load-rows.ts';
import { Turns } from '../base/async/slots.ts';
import { messageOf, SluiceError } from '../base/errors.ts';
import type { Model } from '../project/model.ts';
import type { Result } from '../base/values/result.ts';
import type { Ledger, Versions } from './ledger.ts';

export interface Location {
  readonly connector: string;
  readonly table: string;
}

export interface Fixture extends Versions {
  readonly name: string;
  readonly result: Result;
}

const loadedKey = 'fixture';

/** A test's rows, each set loaded where and when it is first read. */
export class Fixtures {
  private byName = new Map<string, Fixture>();
  private readonly turns = new Turns();
  private readonly connectors: Connectors;
  private readonly ledger: Ledger;

  constructor(connectors: Connectors, ledger: Ledger) {
    this.connectors = connectors;
    this.ledger = ledger;
  }

  /** Takes the whole new set. A fixture has changed if it is another object. */
  replace(results: Readonly<Record<string, Result>>): void {
    const fixtures = Object.entries(results).map(([name, result]): [string, Fixture] => {
      const before = this.find(name);
      const rows = before?.result === result ? before.rows : randomUUID();
      return [name.toLowerCase(), { name, result, rows, refresh: before?.refresh ?? '' }];
    });
    this.byName = new Map(fixtures);
  }

  find(name: string): Fixture | undefined {
    return this.byName.get(name.toLowerCase());
  }

  names(): string[] {
    return [...this.byName.values()].map(({ name }) => name);
  }

  /** Counts as a refresh of the source, which the models that read it follow. */
  refresh(name: string): void {
    const fixture = this.find(name);
    if (fixture) this.byName.set(name.toLowerCase(), { ...fixture, refresh: randomUUID() });
  }

  /** @param model the one that it stands in for */
  load(fixture: Fixture, { connector, table }: Location, model: Model | undefined): Promise<void> {
    return this.turns.take(`${connector}\0${table}`.toLowerCase(), async () => {
      if (this.ledger.known(connector, table)?.get(loadedKey) === fixture.rows) return;
      const engine = await this.connectors.engine(connector);
      try {
        await loadRows(engine, table, fixture.result, shapeFor(model));
      } catch (error) {
        if (error instanceof SluiceError && (error.kind === 'unavailable' || error.kind === 'aborted'))
          throw error;
        throw new SluiceError('project', `fixture "${fixture.name}": ${messageOf(error)}`);
      }
      this.ledger.replaced(engine, table, new Map([[loadedKey, fixture.rows]]));
    });
  }
}

/** Lookups must find a dictionary where the model makes one. */
function shapeFor(model: Model | undefined): TableShape {
  if (model?.output.type !== 'DICTIONARY') return plainTable;
  return {
    ...plainTable,
    kind: 'dictionary',
    properties: { primary_key: model.output.properties.primary_key?.text },
  };
}
