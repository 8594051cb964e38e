import type { YamlFile } from '../../base/files/yaml-file.ts';
import type { PropertyPath } from '../../base/files/positioned.ts';
import { isRecord } from '../../base/values/result.ts';
import { isTrueText } from '../../base/text/flags.ts';
import { YamlSection, type Findings } from '../files/yaml-section.ts';

const stricterVariables = /^rill\.(strict_(model|resolver)_properties|models\.disable)$/i;

/** The variables that `rill.yaml` sets under `prefix`, which is empty or leads to an environment's overrides. */
export function readVariables(file: YamlFile, prefix: PropertyPath, findings: Findings): [string, string][] {
  const section = new YamlSection(file, findings).at(...prefix);
  return ['vars', 'env'].flatMap((key) => {
    const block = section.mapping(key);
    return (block?.keys() ?? []).flatMap((name): [string, string][] => {
      const isNested = isRecord(block?.raw(name));
      if (!block || (isNested && key === 'env' && /^(dev|prod)$/.test(name))) return [];
      if (isNested) block.differs('nested-variable', [name]);
      else if (!/^[a-z_][\w.]*$/i.test(name)) block.differs('variable-name', [name], `"${name}"`);
      if (stricterVariables.test(name) && isTrueText(String(block.raw(name))))
        block.differs('rill-variable', [name], `"${name}"`);
      // Under `env`, a value is its text as written, even `null`.
      const node = key === 'env' ? file.nodeAt([...prefix, key, name]) : undefined;
      if (node && 'source' in node && node.value === null) return [[name, node.source]];
      return flatten(block, name, name);
    });
  });
}

/** `a: {b: 1}` is the variable `a.b`. */
function flatten(block: YamlSection, key: string, name: string): [string, string][] {
  if (!isRecord(block.raw(key))) return [[name, block.text(key) ?? '']];
  const inner = block.at(key);
  return inner.keys().flatMap((each) => flatten(inner, each, `${name}.${each}`));
}
