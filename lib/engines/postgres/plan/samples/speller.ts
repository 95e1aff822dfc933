import type { Rendering, Sample } from "./sample";

/**
 * Lets a pure diff ask the server. A sample that has no answer yet is noted, and counts as different from all others;
 * the caller has the noted ones rendered in one batch, and runs the diff again.
 */
export class Speller {
  private readonly answers = new Map<string, Rendering>();
  private readonly questions = new Map<string, Sample>();

  /** With no server to ask, texts that are written differently count as different. */
  constructor(private readonly hasServer = true) {}

  render(sample: Sample): Rendering | undefined {
    const key = JSON.stringify(sample);
    const answer = this.answers.get(key);
    if (!answer && this.hasServer) this.questions.set(key, sample);
    return answer;
  }

  spell(sample: Sample | undefined): string | undefined {
    return sample && this.render(sample)?.text;
  }

  same(one: Sample | undefined, other: Sample | undefined): boolean {
    const [first, second] = [this.spell(one), this.spell(other)];
    return first !== undefined && first === second;
  }

  get hasQuestions(): boolean {
    return this.questions.size > 0;
  }

  async answer(ask: (samples: Sample[]) => Promise<Rendering[]>): Promise<void> {
    const keys = [...this.questions.keys()];
    const renderings = await ask([...this.questions.values()]);
    this.questions.clear();
    for (const [place, key] of keys.entries()) {
      const rendering = renderings[place];
      if (rendering) this.answers.set(key, rendering);
    }
  }
}
