import { existsSync } from "node:fs";
import { createServer, get } from "node:http";
import { join } from "node:path";
import { codeOf, LaunchError } from "../error.js";
import { dataFolder, packageFolder } from "../folders.js";
import { lockFolder, refuseIfLocked } from "./folder-lock.js";
import { refusalOf, refuse, setSecurityHeaders } from "./guard.js";
import { loadApp } from "./next-app.js";
import { settingsOf } from "./settings.js";
import { onShutdown, shutDownOnSignals } from "./shutdown.js";
import { SignIn } from "./sign-in.js";
import { USER_HEADER } from "./user-header.js";

/** @import { Server } from "node:http" */

/**
 * Serves the built app until the process gets a signal, and prints its address. What stops a start is a `LaunchError`.
 * @param {import("./settings.js").ServeOptions} [options]
 * @returns {Promise<{ url: string }>}
 */
export async function serve(options = {}) {
  const { port, host, password, designFile } = settingsOf(options);
  const dev = options.dev ?? false;
  if (!dev && !existsSync(join(packageFolder(), ".next", "BUILD_ID"))) {
    throw new LaunchError(`The app is not built. Run "npm run build" in ${packageFolder()}.`);
  }
  const folder = dataFolder();
  await refuseIfLocked(folder);

  const server = createServer();
  const address = await listen(server, port, host);
  const app = lockFolder(folder, address).then((unlock) => {
    onShutdown(unlock);
    Object.assign(process.env, { MODELWRIGHT_HOME: folder, MODELWRIGHT_DESIGN_FILE: designFile ?? "" });
    return loadApp(server, address, dev);
  });
  const signIn = password === undefined ? undefined : new SignIn(password);
  server.on("request", (request, response) => {
    setSecurityHeaders(request, response, dev);
    const refusal = refusalOf(request, signIn !== undefined);
    if (refusal) return refuse(response, 403, refusal);
    if (signIn && request.method === "POST" && request.url === "/sign-out") return signIn.signOut(response);
    const user = signIn?.userOf(request);
    if (user === undefined) delete request.headers[USER_HEADER];
    else request.headers[USER_HEADER] = encodeURIComponent(user);
    const isAdmitted = !signIn || user !== undefined;
    const answered = isAdmitted ? app.then((handle) => handle(request, response)) : signIn.answer(request, response);
    answered.catch(() => response.destroy());
  });
  await app.catch((error) => {
    server.close();
    throw error;
  });
  shutDownOnSignals();
  // The store opens on the first visit, so one is made while the user is still reading the address.
  if (!signIn && !dev) get(address.url, (page) => page.resume()).on("error", () => undefined);
  console.log(`Modelwright is running at ${address.url}`);
  console.log(designFile ? `Editing ${designFile}` : `Its data is in ${folder}`);
  return { url: address.url };
}

/**
 * @param {Server} server
 * @param {number} wanted
 * @param {string} host
 * @returns {Promise<{ host: string, port: number, url: string }>}
 */
async function listen(server, wanted, host) {
  try {
    await new Promise((resolve, reject) => server.once("error", reject).listen(wanted, host, () => resolve(undefined)));
  } catch (error) {
    const code = codeOf(error);
    if (code === "EADDRINUSE") throw new LaunchError(`Port ${wanted} is taken. Choose another with --port or PORT.`);
    if (code === "EACCES") throw new LaunchError(`This user may not listen on port ${wanted}. Choose one above 1023.`);
    throw new LaunchError(`Modelwright cannot listen on "${host}" (${code}). Give --host an address of this machine.`);
  }
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  const reachable = host === "0.0.0.0" || host === "::" ? "localhost" : host;
  return { host: reachable, port, url: `http://${reachable.includes(":") ? `[${reachable}]` : reachable}:${port}` };
}
