/** A browser opens six connections to a server. Requests that wait for a silent database must leave some for saving. */
const MOST_AT_ONCE = 2;

/** Runs requests a few at a time, in their order. */
export class Queue {
  private readonly underWay = new Set<Promise<unknown>>();

  async add<Value>(request: () => Promise<Value>): Promise<Value> {
    while (this.underWay.size >= MOST_AT_ONCE) await Promise.race(this.underWay);
    const answer = request();
    const ended: Promise<unknown> = answer.catch(() => undefined).then(() => this.underWay.delete(ended));
    this.underWay.add(ended);
    return answer;
  }
}
