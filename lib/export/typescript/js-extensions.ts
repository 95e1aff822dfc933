import { namesLine } from "./declaration";

/** The last line of an import or export from a file beside this one, also in an example. No text of a user's starts a line so. */
const RELATIVE = /^((?:\/\/ +)?(?:import|export|\}) .*from )"(\.\/[\w/-]+)";$/gm;

/** Gives the relative imports of some code the endings that Node's own resolution needs. `folders` are imported by their index. */
export function withJsExtensions(code: string, folders: readonly string[]): string {
  return code.replace(RELATIVE, (_line, head: string, stem: string) => {
    const path = folders.includes(stem) ? `${stem}/index.js` : `${stem}.js`;
    const [, opening = "", names] = /^(.*?)\{ (.*) \} from $/.exec(head) ?? [];
    return names ? namesLine(opening, names.split(", "), path) : `${head}"${path}";`;
  });
}
