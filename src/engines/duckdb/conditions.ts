import { DuckDBInstance, DuckDBTypeId } from '@duckdb/node-api';
import { messageOf } from '../../base/errors.ts';
import { isolationSettings } from './isolation.ts';

/** Runs each condition on an empty database that can reach no file, and says why it gives no boolean, if so. */
export async function conditionFaults(conditions: readonly string[]): Promise<(string | undefined)[]> {
  const settings = { ...isolationSettings(), threads: '1', enable_external_access: 'false' };
  const instance = await DuckDBInstance.create(':memory:', settings);
  const connection = await instance.connect();

  async function faultOf(condition: string): Promise<string | undefined> {
    try {
      // A prepared statement is a single one, whatever the text holds.
      const result = await (await connection.prepare(`SELECT (${condition})`)).runAndReadAll();
      if (result.getRows()[0]?.[0] === null) return 'it is NULL';
      return result.columnTypeId(0) === DuckDBTypeId.BOOLEAN ? undefined : 'it is no boolean';
    } catch (error) {
      return messageOf(error).replace(/^Failed to extract statements: |\n.*/gs, '');
    }
  }

  try {
    const faults = [];
    for (const condition of conditions) faults.push(await faultOf(condition));
    return faults;
  } finally {
    connection.closeSync();
    instance.closeSync();
  }
}
