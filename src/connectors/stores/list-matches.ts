import { checkGlobLimit, type GlobLimits } from './limits.ts';
import type { ListedObject, ListingPage, ListingRequest } from './vendor.ts';
import type { KeyPattern } from './pattern.ts';

const defaultPageSize = 1000;

/** The entries that match, through all the pages. It stops as soon as a limit is passed. */
export async function listMatches(
  readPage: (request: ListingRequest) => Promise<ListingPage>,
  pattern: KeyPattern,
  limits: GlobLimits,
  subject: string,
): Promise<ListedObject[]> {
  const size = limits.page_size ?? defaultPageSize;
  const matches: ListedObject[] = [];
  let [listed, bytes] = [0, 0];
  let token: string | undefined;
  do {
    const page = await readPage({ token, size, shallow: pattern.shallow });
    for (const entry of page.entries) {
      // Consoles make an empty object to stand for a folder.
      if (entry.key.endsWith('/') || !pattern.matches(entry.key)) continue;
      matches.push(entry);
      bytes += entry.size;
    }
    listed += page.entries.length;
    checkGlobLimit(limits, 'max_objects_listed', listed, subject);
    checkGlobLimit(limits, 'max_objects_matched', matches.length, subject);
    checkGlobLimit(limits, 'max_total_size', bytes, subject);
    if (page.next && page.next === token) throw new Error('the server gave the same page twice');
    token = page.next;
  } while (token);
  return matches;
}
