import { Socket } from 'node:net';
import { afterAll, beforeAll, expect } from 'vitest';

/** Fails the test file if anything in it tries to connect beyond this machine, and stops the attempt. */
export function stayOnLoopback(): void {
  process.env.AWS_EC2_METADATA_DISABLED = 'true';
  process.env.METADATA_SERVER_DETECTION = 'none';
  process.env.SNOWFLAKE_DISABLE_PLATFORM_DETECTION = 'true';

  const original = Object.getOwnPropertyDescriptor(Socket.prototype, 'connect')!;
  const strayed: string[] = [];
  beforeAll(() => {
    Socket.prototype.connect = function (this: Socket, ...args: unknown[]) {
      const [first, second] = args.flat() as [{ host?: string }, unknown];
      const host = first.host ?? (typeof second === 'string' ? second : 'localhost');
      if (host === 'localhost' || host === '127.0.0.1') return original.value.apply(this, args);
      strayed.push(host);
      return this.destroy(new Error(`a test may not connect to ${host}`));
    };
  });
  afterAll(() => {
    Object.defineProperty(Socket.prototype, 'connect', original);
    expect(strayed).toEqual([]);
  });
}
