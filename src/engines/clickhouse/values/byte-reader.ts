import { isUtf8 } from 'node:buffer';

/** Thrown when a value goes on in the next chunk. */
export class OutOfBytes extends Error {}

/** Reads ClickHouse's little-endian binary values, one after another. */
export class ByteReader {
  readonly buffer: Buffer;
  at = 0;

  constructor(buffer: Buffer) {
    this.buffer = buffer;
  }

  get ended(): boolean {
    return this.at >= this.buffer.length;
  }

  /** Moves past `size` bytes, and gives where they start. */
  take(size: number): number {
    if (this.at + size > this.buffer.length)
      throw new OutOfBytes('the reply from ClickHouse ends in the middle of a row');
    this.at += size;
    return this.at - size;
  }

  byte(): number {
    return this.buffer.readUInt8(this.take(1));
  }

  /** Reads an integer of up to 6 bytes. */
  small(size: number, signed: boolean): number {
    return signed
      ? this.buffer.readIntLE(this.take(size), size)
      : this.buffer.readUIntLE(this.take(size), size);
  }

  big(size: number, signed: boolean): bigint {
    if (size < 8) return BigInt(this.small(size, signed));
    const start = this.take(size);
    const top = start + size - 8;
    let integer = signed ? this.buffer.readBigInt64LE(top) : this.buffer.readBigUInt64LE(top);
    for (let at = top - 8; at >= start; at -= 8) integer = (integer << 64n) | this.buffer.readBigUInt64LE(at);
    return integer;
  }

  /** Reads a length, which is written with 7 bits to a byte. */
  count(): number {
    for (let count = 0, scale = 1; ; scale *= 128) {
      const byte = this.byte();
      count += (byte & 127) * scale;
      if (byte < 128) return count;
    }
  }

  text(size = this.count()): string {
    const start = this.take(size);
    const text = this.buffer.toString('utf8', start, start + size);
    if (!text.includes('\uFFFD') || isUtf8(this.buffer.subarray(start, start + size))) return text;
    // A String may hold any bytes. Decoding would make the same character of each one that is not UTF-8.
    return this.buffer
      .toString('latin1', start, start + size)
      .replace(
        /[^ -[\]-~]/g,
        (byte) => `\\x${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`,
      );
  }

  list<T>(item: () => T): T[] {
    const items: T[] = [];
    for (let left = this.count(); left > 0; left--) items.push(item());
    return items;
  }
}
