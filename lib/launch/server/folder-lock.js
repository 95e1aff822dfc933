import { linkSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { codeOf, LaunchError } from "../error.js";

/** @typedef {{ pid: number, host: string, port: number, url: string }} Holder */

const LOCK = "lock.json";

/**
 * Two processes on one embedded database would corrupt it.
 * @param {string} folder
 * @returns {Promise<void>}
 */
export async function refuseIfLocked(folder) {
  const holder = holderOf(folder);
  if (holder && (await isRunning(holder))) {
    throw new LaunchError(
      `Modelwright is already running on ${folder}, at ${holder.url} (process ${holder.pid}). Use that one, stop it, or give this one another MODELWRIGHT_HOME.`,
    );
  }
}

/**
 * @param {string} folder
 * @param {Omit<Holder, "pid">} address Where this process already listens.
 * @returns {Promise<() => void>} Gives the lock back.
 */
export async function lockFolder(folder, address) {
  const file = join(folder, LOCK);
  const draft = `${file}.${process.pid}`;
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    writeFileSync(draft, JSON.stringify({ pid: process.pid, ...address }));
  } catch (error) {
    throw new LaunchError(
      `The data folder ${folder} cannot be written (${codeOf(error)}). Check its permissions and the free space, or set MODELWRIGHT_HOME.`,
    );
  }
  try {
    while (!linked(draft, file)) {
      const stale = holderOf(folder);
      await refuseIfLocked(folder);
      // Another start may have cleared the stale lock and put its own there while we looked.
      if (holderOf(folder)?.pid === stale?.pid) rmSync(file, { force: true });
    }
  } finally {
    rmSync(draft);
  }
  return () => rmSync(file, { force: true });
}

/**
 * A link fails where the file exists, and never shows half of its content.
 * @param {string} draft
 * @param {string} file
 * @returns {boolean}
 */
function linked(draft, file) {
  try {
    linkSync(draft, file);
    return true;
  } catch (error) {
    if (codeOf(error) === "EEXIST") return false;
    throw error;
  }
}

/**
 * @param {string} folder
 * @returns {Holder | undefined}
 */
function holderOf(folder) {
  try {
    return JSON.parse(readFileSync(join(folder, LOCK), "utf8"));
  } catch {
    return undefined;
  }
}

/**
 * After a crash or a reboot the id may belong to another process, so the holder must also still listen.
 * @param {Holder} holder
 * @returns {Promise<boolean>}
 */
async function isRunning({ pid, host, port }) {
  if (pid === process.pid) return false;
  try {
    process.kill(pid, 0);
  } catch (error) {
    if (codeOf(error) !== "EPERM") return false;
  }
  return new Promise((resolve) => {
    const socket = connect(port, host, () => {
      socket.destroy();
      resolve(true);
    }).on("error", () => resolve(false));
  });
}
