import { existsSync, mkdirSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { LaunchError } from "../error.js";

/**
 * @typedef {object} ServeOptions
 * @property {number | string} [port] Else `PORT`, else 3000. With 0 the system picks a free one.
 * @property {string} [host] Loopback unless given. Any other address needs `MODELWRIGHT_PASSWORD`.
 * @property {string} [designFile] A design file, or a folder of model files, to edit in place. It is made if it is missing.
 * @property {boolean} [dev] Serves the sources, and reloads as they change.
 */

const SHORTEST_PASSWORD = 8;

/**
 * @param {ServeOptions} options
 * @returns {{ port: number, host: string, password: string | undefined, designFile: string | undefined }}
 */
export function settingsOf({ port = process.env.PORT || 3000, host = "127.0.0.1", designFile }) {
  if (!/^\d{1,5}$/.test(String(port)) || Number(port) > 65535) {
    throw new LaunchError(`"${port}" is not a port. Give a number from 1 to 65535.`);
  }
  const password = process.env.MODELWRIGHT_PASSWORD || undefined;
  if (!isLoopback(host) && password === undefined) {
    throw new LaunchError(
      `Modelwright holds database passwords, so it will not listen on "${host}" without a sign-in. Set MODELWRIGHT_PASSWORD, or leave out --host.`,
    );
  }
  if (password !== undefined && password.length < SHORTEST_PASSWORD) {
    throw new LaunchError(`MODELWRIGHT_PASSWORD is too short. Give it at least ${SHORTEST_PASSWORD} characters.`);
  }
  return { port: Number(port), host, password, designFile: designFile && checkedFile(designFile) };
}

/**
 * @param {string} host A name or an address, without a port.
 * @returns {boolean}
 */
export function isLoopback(host) {
  return /^(localhost|127(\.\d{1,3}){3}|::1|\[::1\])$/i.test(host);
}

/**
 * @param {string} given
 * @returns {string}
 */
function checkedFile(given) {
  const file = resolve(given);
  // Only the slash tells a folder that is still to be made from a file.
  if (/[\\/]$/.test(given) && existsSync(dirname(file))) mkdirSync(file, { recursive: true });
  if (!existsSync(dirname(file))) throw new LaunchError(`The folder of ${given} does not exist. Make it first.`);
  return file;
}
