import type { Inspector, ToolMail } from '../../../core/index.js';
import { FLUSHING_STAGE, type Answer, type RollCall, type Wave } from './roll-call.js';

type Letter =
  | { kind: 'wave'; wave: Wave }
  | { kind: 'marker'; number: number }
  | { kind: 'answer'; answer: Answer }
  | { kind: 'leaving' | 'dismissed' };

/**
 * A roll call by messages. To flush the network, each rank sends every other a marker, which arrives after the
 * envelopes of its earlier sends. That takes many messages, so it waits until two waves have found all ranks still.
 */
export class Letters implements RollCall {
  private readonly mail: ToolMail<Letter>;
  private readonly arriving: () => number;
  private readonly size: number;
  private wave: Wave | undefined;
  /** How many markers have come, by wave. One can overtake the wave itself. */
  private readonly markers = new Map<number, number>();
  private readonly heard = new Map<number, Answer>();
  private leaving = 0;
  private dismissed = false;

  constructor(private readonly inspector: Inspector) {
    this.size = inspector.job.size;
    this.arriving = inspector.countArriving();
    this.mail = inspector.openMail((from, letter) => this.receive(from, letter));
  }

  open(wave: Wave): void {
    this.heard.clear();
    this.sendAll({ kind: 'wave', wave });
  }

  due(): Wave | undefined {
    const { wave } = this;
    return wave && (wave.stage < FLUSHING_STAGE || this.markers.get(wave.number) === this.size) ? wave : undefined;
  }

  answer({ number }: Wave, answer: Answer): void {
    this.markers.delete(number);
    if (!this.dismissed) this.mail.send(0, { kind: 'answer', answer });
  }

  answers(): Answer[] | undefined {
    if (this.heard.size < this.size) return undefined;
    return Array.from({ length: this.size }, (_, rank) => this.heard.get(rank)!);
  }

  disturbed(): boolean {
    return this.arriving() > 0;
  }

  close(): void {
    this.mail.send(0, { kind: 'leaving' });
    this.inspector.waitUntil(() => this.dismissed);
  }

  private receive(from: number, letter: Letter): void {
    if (letter.kind === 'wave') {
      this.wave = letter.wave;
      if (letter.wave.stage >= FLUSHING_STAGE) this.sendAll({ kind: 'marker', number: letter.wave.number });
    } else if (letter.kind === 'marker') this.markers.set(letter.number, (this.markers.get(letter.number) ?? 0) + 1);
    else if (letter.kind === 'answer') this.heard.set(from, letter.answer);
    else if (letter.kind === 'dismissed') this.dismissed = true;
    else if (++this.leaving === this.size) this.sendAll({ kind: 'dismissed' });
  }

  private sendAll(letter: Letter): void {
    for (let rank = 0; rank < this.size && !this.dismissed; rank++) this.mail.send(rank, letter);
  }
}
