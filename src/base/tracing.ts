import { type Attributes, type Span, SpanStatusCode, trace } from '@opentelemetry/api';
import { messageOf } from './errors.ts';

/** An error passes through every enclosing span, but only the innermost one should record it. */
const recorded = new WeakSet<Error>();

/** Runs `work` in a span, which records its error. With no OpenTelemetry SDK installed, spans do nothing. */
export function inSpan<T>(
  name: string,
  attributes: Attributes,
  work: (span: Span) => Promise<T> | T,
): Promise<T> {
  return trace.getTracer('sluice').startActiveSpan(name, { attributes }, async (span) => {
    try {
      return await work(span);
    } catch (error) {
      if (error instanceof Error && !recorded.has(error)) {
        recorded.add(error);
        span.recordException(error);
      }
      span.setStatus({ code: SpanStatusCode.ERROR, message: messageOf(error) });
      throw error;
    } finally {
      span.end();
    }
  });
}
