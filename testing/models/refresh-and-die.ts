// Refreshes a project, and kills its own process before its nth statement.
// Usage: refresh-and-die.ts <folder> <n> <model> [full]
import { trace } from '@opentelemetry/api';
import { openRuntime } from '../../src/runtime/runtime.ts';

const [folder, count, model, full] = process.argv.slice(2) as [string, string, string, string?];
let left = Number(count);

// Every statement runs in a span, so a tracer sees each one just before it is sent.
const span = { end() {}, setStatus() {}, recordException() {}, setAttribute() {}, setAttributes() {} };
const tracer = {
  startActiveSpan(
    _name: string,
    options: { attributes?: Record<string, string> },
    work: (active: object) => unknown,
  ) {
    const sql = options.attributes?.['db.query.text'];
    if (sql && !sql.startsWith('SET') && --left === 0) process.kill(process.pid, 'SIGKILL');
    return work(span);
  },
};
trace.setGlobalTracerProvider({ getTracer: () => tracer as never });

const runtime = await openRuntime(folder);
await runtime.refresh({ models: [model], full: full === 'full' });
await runtime.close();
console.log(Number(count) - left);
