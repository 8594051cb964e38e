/** Imports a vendor's optional package, and says how to install it if it is missing. */
export async function loadSdk<Sdk>(name: string, load: () => Promise<Sdk>): Promise<Sdk> {
  try {
    return await load();
  } catch (error) {
    const isMissing = (error as NodeJS.ErrnoException).code === 'ERR_MODULE_NOT_FOUND';
    throw isMissing ? new Error(`it needs a package that is not installed; run: npm install ${name}`) : error;
  }
}
