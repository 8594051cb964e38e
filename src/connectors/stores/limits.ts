import { SluiceError } from '../../base/errors.ts';
import { didYouMean } from '../../base/text/nearest.ts';
import { isRecord } from '../../base/values/result.ts';
import { textSetting, type StoredFile, type StoreOptions } from '../driver.ts';

export const limitKeys = [
  'max_total_size',
  'max_objects_matched',
  'max_objects_listed',
  'page_size',
] as const;

/** The settings under a model's `glob`. */
export type GlobLimits = Readonly<Partial<Record<(typeof limitKeys)[number], number>>>;

/** The default applies only to files that are copied, since a list of partitions may stand for any amount. */
export const defaultTotalSize = 100 * 2 ** 30;

export function globLimitsOf({ properties }: StoreOptions): GlobLimits {
  const given = properties?.glob ?? {};
  if (!isRecord(given)) throw new SluiceError('project', `\`glob\` is a mapping of ${limitKeys.join(', ')}`);
  return Object.fromEntries(
    Object.keys(given).map((key) => {
      if (!limitKeys.some((known) => known === key))
        throw new SluiceError('project', `there is no setting glob.${key}${didYouMean(key, limitKeys)}`);
      const text = textSetting(given, key) ?? '';
      if (!/^[1-9]\d*$/.test(text))
        throw new SluiceError('project', `glob.${key} is a whole number above 0, not "${text}"`);
      return [key, Number(text)];
    }),
  );
}

const excesses = {
  max_total_size: 'holds more than % bytes',
  max_objects_matched: 'matches more than % files',
  max_objects_listed: 'needs more than % files listed',
};

/** @param subject names the pattern and its connector */
export function checkGlobLimit(
  limits: GlobLimits,
  key: keyof typeof excesses,
  found: number,
  subject: string,
): void {
  const limit = limits[key] ?? Infinity;
  if (found <= limit) return;
  const excess = excesses[key].replace('%', String(limit));
  throw new SluiceError('limit', `${subject} ${excess}; narrow it, or raise glob.${key}`);
}

export function totalSize(files: readonly Pick<StoredFile, 'size'>[]): number {
  return files.reduce((sum, { size }) => sum + size, 0);
}
