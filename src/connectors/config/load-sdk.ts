/** Loads a vendor's SDK, which is an optional peer dependency. */
export async function loadSdk<Sdk>(name: string, load: () => Promise<Sdk>): Promise<Sdk> {
  try {
    return await load();
  } catch (error) {
    const isMissing = (error as NodeJS.ErrnoException).code === 'ERR_MODULE_NOT_FOUND';
    throw isMissing ? new Error(`it needs a package that is not installed; run: npm install ${name}`) : error;
  }
}
