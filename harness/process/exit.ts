import { createRequire } from 'node:module';
import { killSelf } from './signals.ts';

interface ForeignCalls {
  readonly DataType: { readonly Void: number; readonly I32: number };
  open(options: { library: string; path: string }): void;
  load(call: object): unknown;
}

/**
 * Ends this process although an engine's thread is busy, for which `process.exit` would wait. Only the C
 * library can do that with a chosen exit code, so without the optional ffi-rs the process kills itself.
 */
export function exitAtOnce(exitCode: number): void {
  try {
    process.emit('exit', exitCode);
    const ffi = createRequire(import.meta.url)('ffi-rs') as ForeignCalls;
    const { Void, I32 } = ffi.DataType;
    ffi.open({ library: 'c', path: '' });
    ffi.load({ library: 'c', funcName: '_exit', retType: Void, paramsType: [I32], paramsValue: [exitCode] });
  } finally {
    killSelf();
  }
}
