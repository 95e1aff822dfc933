import { type AddressInfo, connect, createServer, type Socket } from "node:net";

/** A way to a test server that can go silent, as a dropped VPN does: nothing passes, and nobody hangs up. */
export async function startRelay(serverUrl: string) {
  const { port: serverPort } = new URL(serverUrl);
  const pairs: { ends: Socket[]; isSilent: boolean }[] = [];
  let isSilent = false;
  let trigger: string | undefined;
  const silence = (which: "all" | "open" = "all") => {
    for (const pair of pairs) pair.isSilent = true;
    isSilent = which === "all";
  };
  const relay = createServer({ allowHalfOpen: true }, (client) => {
    const server = connect(Number(serverPort), "127.0.0.1");
    const pair = { ends: [client, server], isSilent };
    pairs.push(pair);
    for (const [from, to] of [pair.ends, [server, client]] as [Socket, Socket][]) {
      from.setNoDelay().on("error", () => undefined);
      from.on("end", () => pair.isSilent || to.end());
      from.on("data", (chunk) => {
        if (!pair.isSilent) to.write(chunk);
        if (trigger === undefined || !chunk.includes(trigger)) return;
        trigger = undefined;
        silence();
      });
    }
  });
  await new Promise<void>((resolve) => relay.listen(0, "127.0.0.1", resolve));
  const { port } = relay.address() as AddressInfo;
  return {
    url: serverUrl.replace(`:${serverPort}/`, `:${port}/`),
    port,
    /** With `open`, new connections still get through. */
    silence,
    isSilent: () => isSilent,
    /** Goes silent once this text has passed. */
    silenceAfter(text: string) {
      trigger = text;
    },
    stop() {
      for (const { ends } of pairs) for (const end of ends) end.destroy();
      relay.close();
    },
  };
}
