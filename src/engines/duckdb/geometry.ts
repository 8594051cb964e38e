import type { Value } from '../../base/values/result.ts';
import { finiteOrNull } from '../../connectors/exact-values.ts';

/** A geometry in well-known binary as nested lists of coordinates, which is how ClickHouse gives one. */
export function coordinatesOf(bytes: Uint8Array): Value {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  let at = 0;

  const geometry = (): Value => {
    const littleEndian = view.getUint8(at++) === 1;
    const integer = (): number => view.getUint32((at += 4) - 4, littleEndian);
    const coordinate = (): Value => finiteOrNull(view.getFloat64((at += 8) - 8, littleEndian));
    const many = (item: () => Value): Value => Array.from({ length: integer() }, item);
    const code = integer();
    // The thousands say whether a point also has Z, M or both.
    const point = (): Value => Array.from({ length: [2, 3, 3, 4][Math.floor(code / 1000)] ?? 2 }, coordinate);
    if (code % 1000 === 1) return point();
    if (code % 1000 === 2) return many(point);
    return many(code % 1000 === 3 ? () => many(point) : geometry);
  };
  return geometry();
}
