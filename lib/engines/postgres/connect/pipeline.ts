import type pg from "pg";

/** Sends the statements with one Sync, so that they cost one round trip, and the server skips all after a failure. */
export function pipeline(client: pg.Client, statements: string[], onDone: () => void): Promise<void> {
  return new Promise((resolve, reject) => {
    const ignore = (): void => undefined;
    const exchange = {
      submit(connection: pg.Connection): void {
        connection.stream.cork();
        for (const text of statements) {
          connection.parse({ name: "", text, types: [] }, true);
          connection.bind({}, true);
          connection.execute({}, true);
          // Without it the server would tell of no statement until the last had run.
          connection.flush();
        }
        connection.sync();
        connection.stream.uncork();
      },
      handleRowDescription: ignore,
      handleDataRow: ignore,
      handleEmptyQuery: onDone,
      handleCommandComplete: onDone,
      handleError: reject,
      handleReadyForQuery: (): void => resolve(),
    };
    client.query(exchange);
  });
}
