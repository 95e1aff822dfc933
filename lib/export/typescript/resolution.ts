import { resolve } from "node:path";
import { getTsconfig } from "get-tsconfig";

/** Whether the TypeScript project around this folder resolves imports as Node does. One that cannot be read counts as none. */
export function needsJsExtensions(folder: string): boolean {
  try {
    const { module, moduleResolution = module } = getTsconfig(resolve(folder))?.config.compilerOptions ?? {};
    return /^node(next|1[6-9]|[2-9]\d)$/i.test(moduleResolution ?? "");
  } catch {
    return false;
  }
}
