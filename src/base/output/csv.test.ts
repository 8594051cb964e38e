import fc from 'fast-check';
import Papa from 'papaparse';
import { expect, test } from 'vitest';
import { inBatches } from '../async/batches.ts';
import { stringType } from '../values/result.ts';
import { csvOf } from './csv.ts';

const text = fc.string({ unit: fc.constantFrom(...'=+-@"\',;\t\r\n a1.é'), maxLength: 6 });

test('any text comes back as its own cell, marked or not, and never as a formula', async () => {
  const law = fc.asyncProperty(
    fc.array(fc.tuple(text, text), { minLength: 1 }),
    async ([header, ...rows]) => {
      const columns = header.map((name) => ({ name, type: stringType }));
      let csv = '';
      for await (const part of csvOf(inBatches({ columns, rows }), '\r\n')) csv += part;
      const cells = Papa.parse(csv, { delimiter: ',', newline: '\r\n' }).data.slice(0, -1).flat();
      const given = [header, ...rows].flat();
      expect(cells).toHaveLength(given.length);
      for (const [at, cell] of cells.entries()) {
        expect([given[at], `'${given[at]}`]).toContain(cell);
        if (Number.isNaN(Number(cell))) expect(cell.trimStart()).not.toMatch(/^[=+\-@]/);
      }
    },
  );
  await fc.assert(law, { seed: 1 });
});
