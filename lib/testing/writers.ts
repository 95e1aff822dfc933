import { otherClient } from "./design-from";

/**
 * Connections that each run `write` again and again, with a number that no other call gets, until `stop`.
 * `stop` gives the numbers of the writes that went through, and the errors of the others.
 */
export async function startWriters(url: string, count: number, write: (client, number: number) => Promise<unknown>) {
  const [done, failures]: [number[], string[]] = [[], []];
  let [next, isStopped] = [0, false];
  const clients = await Promise.all(Array.from({ length: count }, () => otherClient(url)));
  const once = async (client) => {
    next += 1;
    const number = next;
    await write(client, number).then(
      () => done.push(number),
      (error) => failures.push(`${error.code} ${error.message}`) && client.query("ROLLBACK"),
    );
  };
  await Promise.all(clients.map(once));
  const loops = clients.map(async (client) => {
    while (!isStopped) await once(client);
    await once(client);
    await client.end();
  });
  return {
    async stop() {
      isStopped = true;
      await Promise.all(loops);
      return { done, failures };
    },
  };
}
