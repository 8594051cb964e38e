// Prints YAML as a person would: short collections on one line, and quotes only where they are needed.
import { isRecord, toJson, type Value } from '../../../src/base/index.ts';
import { indent } from '../../text/display.ts';
import { escapeUnits } from '../../text/wording.ts';

const maxFlowWidth = 90;
const plainAnywhere =
  /^(?!(?:null|true|false|yes|no|on|off)$)(?:[\p{L}_][\p{L}\p{N}_ .@/-]*(?<! )|\d{4}-\d\d-\d\d(?:T[\d:.]+Z)?)$/iu;
const plainInBlock = /^(?!.*(?:: | #|[: ]$))[\p{L}_]+[ [].*$/u;
const invisible = /[\p{Cc}\u2028\u2029\ufeff\ufffe\uffff]/gu;

export function isVisible(text: string): boolean {
  return text.search(invisible) < 0;
}

export function yamlComment(text: string): string {
  return `# ${text.replace(invisible, ' ')}`;
}

export function yamlInline(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(yamlInline).join(', ')}]`;
  if (isRecord(value)) {
    const members = Object.entries(value).filter(([, member]) => member !== undefined);
    return members.length > 0
      ? `{ ${members.map(([key, member]) => `${yamlInline(key)}: ${yamlInline(member)}`).join(', ')} }`
      : '{}';
  }
  if (typeof value !== 'string') return toJson(value as Value);
  if (plainAnywhere.test(value)) return value;
  if (isVisible(value) && !value.includes("'")) return `'${value}'`;
  return JSON.stringify(value).replace(invisible, escapeUnits);
}

export function yamlBlock(key: string, body: string): string {
  return `${yamlInline(key)}:\n${indent(body)}`;
}

export function yamlEntry(key: string, value: unknown): string {
  if (typeof value === 'string' && /^\S[^]*\S\n$/.test(value) && isVisible(value.replaceAll('\n', '')))
    return `${yamlInline(key)}: |\n${indent(value.trimEnd())}`;
  if (typeof value === 'string' && isVisible(value) && plainInBlock.test(value))
    return `${yamlInline(key)}: ${value}`;
  // `--update` adds rows to a result in the style that it finds.
  const staysOpen = isRecord(value) && ('sql' in value || (key === 'result' && 'table' in value));
  if (!isRecord(value) || (!staysOpen && yamlInline(value).length <= maxFlowWidth))
    return `${yamlInline(key)}: ${yamlInline(value)}`;
  const members = Object.entries(value).map(([name, member]) => yamlEntry(name, member));
  return yamlBlock(key, members.join('\n'));
}
