import { nearest } from '../../base/text/nearest.ts';

const policyKeys = ['access', 'row_filter', 'include', 'exclude', 'rules'];

/** Whether an unknown key at the top of a file is a misspelt `security`, or a key that belongs under it. */
export function isStrayPolicyKey(key: string): boolean {
  return policyKeys.includes(key) || nearest(key, ['security']) !== undefined;
}
