import type { Driver } from '../driver.ts';
import type { RemoteStoreDriver } from './schemes.ts';
import type { StoreVendor } from './vendor.ts';

const vendors: Readonly<Record<RemoteStoreDriver, () => Promise<StoreVendor>>> = {
  azure: async () => (await import('./azure/driver.ts')).azure,
  gcs: async () => (await import('./gcs/driver.ts')).gcs,
  https: async () => (await import('./https/driver.ts')).https,
  s3: async () => (await import('./s3/driver.ts')).s3,
};

/** The drivers of the stores that are reached over a network. */
export const storeDrivers: readonly (readonly [string, Driver])[] = Object.entries(vendors).map(
  ([name, load]) => [
    name,
    {
      kind: 'store',
      open: async (context) => new (await import('./store.ts')).RemoteStore(await load(), context),
    },
  ],
);
