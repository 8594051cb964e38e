import type { LogicalType } from './result.ts';

export const booleanType: LogicalType = { kind: 'boolean' };
export const integerType: LogicalType = { kind: 'integer', bits: 64, signed: true };
export const floatType: LogicalType = { kind: 'float', bits: 64 };
export const stringType: LogicalType = { kind: 'string' };
export const dateType: LogicalType = { kind: 'date' };
export const timestampType: LogicalType = { kind: 'timestamp' };
export const jsonType: LogicalType = { kind: 'json' };

export function listOf(element: LogicalType): LogicalType {
  return { kind: 'list', element };
}

export function isTimeType(type: LogicalType): boolean {
  return type.kind === 'timestamp' || type.kind === 'date';
}

export function isNumberType(type: LogicalType): boolean {
  return type.kind === 'integer' || type.kind === 'float' || type.kind === 'decimal';
}
