import { expect, test } from 'vitest';
import { Redaction } from './redaction.ts';

test.each([
  ['test', "latest_status, test_table, 'test', p%3Dtest", "latest_status, test_table, '***', p%3D***"],
  ['s3cr3t', 'key_s3cr3t_end', 'key_***_end'],
])('the secret %s is hidden in %s', (secret, message, shown) => {
  const redaction = new Redaction();
  redaction.hide(secret);
  expect(redaction.apply(message)).toBe(shown);
});
