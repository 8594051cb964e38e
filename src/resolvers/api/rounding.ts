import type { Place } from '../../base/errors.ts';
import type { Observer } from '../../base/events.ts';
import { Decimal } from '../../base/values/decimal.ts';
import type { PendingRows } from '../../base/async/batches.ts';
import type { Value } from '../../base/values/result.ts';

/** Passes on an API's rows, and warns of each column whose digits Rill would round to a double. */
export function warningOfRounding(rows: PendingRows, place: Place, observer: Observer): PendingRows {
  return {
    ...rows,
    async answer() {
      const answer = await rows.answer();
      answer.columns.forEach(({ name, type }, index) => {
        if (type.kind !== 'integer' && type.kind !== 'decimal') return;
        if (!answer.rows.some((row) => losesDigits(row[index]))) return;
        const message = `"${name}" has more digits than Rill gives, which rounds to a double; cast it to text`;
        observer({ type: 'warning', message, place });
      });
      return answer;
    },
  };
}

function losesDigits(value: Value | undefined): boolean {
  if (typeof value !== 'bigint' && !(value instanceof Decimal)) return false;
  const digits = (text: string) => text.replace(/e.*|\D/g, '').replace(/^0+|0+$/g, '');
  return digits(String(value)) !== digits(String(Number(String(value))));
}
