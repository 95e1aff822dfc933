import type { Blocker } from "../../../upgrade/plan";
import type { Planned } from "../plan";
import { countLocks } from "../plan/locks/count";
import type { Batch } from "../plan/schedule";
import type { Step } from "../plan/steps/step";
import type { Probed } from "../probe";

/** The lock table grows into spare shared memory. On PostgreSQL 14 to 18 it then holds 1.6 to 1.7 times what it is set for. */
const SPARE = 1.5;
/** The catalogs and the journal, with their indexes. */
const ALWAYS_LOCKED = 150;

/** A transaction that locks more objects than the server has room for ends in "out of shared memory". */
export function lockRoomBlockers(
  {
    planned,
    probed: { locks },
    batches,
    isRevert,
  }: { planned: Planned; probed: Probed; batches: Batch[]; isRevert: boolean },
  isCopied: (step: Step) => boolean,
): Blocker[] {
  if (!locks) return [];
  const needed =
    ALWAYS_LOCKED +
    Math.max(0, ...batches.map(({ steps }) => countLocks(planned, steps, steps.filter(isCopied).length)));
  const room = Math.floor(locks.perTransaction * locks.transactions * SPARE);
  if (needed <= room) return [];
  const setting = 2 ** Math.ceil(Math.log2(needed / locks.transactions));
  const [many, few] = [needed, room].map((count) => count.toLocaleString("en-US"));
  const inParts = batches.some(({ kind }) => kind === "swap")
    ? ", or change fewer types at a time"
    : ", or use low-lock mode (--online), which commits in parts";
  const otherWay = isRevert ? "" : inParts;
  return [
    {
      message: `This ${isRevert ? "revert" : "upgrade"} would lock about ${many} objects in one transaction, and the server has room for about ${few}. Raise max_locks_per_transaction from ${locks.perTransaction} to ${setting}, which takes a restart${otherWay}.`,
    },
  ];
}
