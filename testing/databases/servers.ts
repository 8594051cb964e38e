/** The URL, with credentials, of a server that `npm run test:connectors` has started. */
export function serverUrl(name: string): string {
  const url = JSON.parse(process.env.SLUICE_TEST_SERVERS ?? '{}')[name];
  if (!url) throw new Error(`the server "${name}" is not running: use npm run test:connectors`);
  return url;
}
