import { Block, EMPTY, List, repeat, type Layout, type Loop } from './dataloop.js';
import type { Datatype } from './datatype.js';

/** Collects the parts of an indexed or struct type, and finds the smallest loop that describes them. */
export class ListBuilder {
  private readonly offsets: number[] = [];
  private readonly parts: Loop[] = [];
  /** Equal blocks share one object, which saves memory and lets parts be compared by identity. */
  private readonly blocks = new Map<Datatype | undefined, Map<number, Block>>();

  /** Appends a part whose first byte is at `offset`. */
  add(offset: number, loop: Loop): this {
    if (loop.size === 0) return this;
    this.offsets.push(offset);
    this.parts.push(loop.kind === 'block' && loop !== this.parts.at(-1) ? this.block(loop.size, loop.element) : loop);
    return this;
  }

  build(): Layout {
    if (this.parts.length === 0) return { first: 0, loop: EMPTY };
    const first = this.offsets[0];
    // Merging can both reveal a period and hide one, by joining the end of each period to the start of the next.
    const loop = this.asRepeat() ?? this.merge().asRepeat() ?? this.asList();
    return { first, loop };
  }

  private block(size: number, element: Datatype | undefined): Block {
    let bySize = this.blocks.get(element);
    if (!bySize) this.blocks.set(element, (bySize = new Map()));
    let block = bySize.get(size);
    if (!block) bySize.set(size, (block = new Block(size, element)));
    return block;
  }

  /** Joins adjacent blocks of one element type. */
  private merge(): this {
    const { offsets, parts } = this;
    let kept = 0;
    for (let i = 0; i < parts.length; kept++) {
      const offset = offsets[i];
      let part = parts[i++];
      if (part.kind === 'block') {
        let size = part.size;
        for (; i < parts.length && offsets[i] === offset + size; i++) {
          const next = parts[i];
          if (next.kind !== 'block' || next.element !== part.element) break;
          size += next.size;
        }
        if (size > part.size) part = this.block(size, part.element);
      }
      offsets[kept] = offset;
      parts[kept] = part;
    }
    offsets.length = parts.length = kept;
    return this;
  }

  /** Rewrites a list that holds a pattern twice or more as a repeat of the pattern, followed by what is left over. */
  private asRepeat(): Loop | undefined {
    const { offsets, parts } = this;
    const period = this.period();
    const count = Math.floor(parts.length / period);
    const whole = count * period;
    if (count < 2 || parts.at(-1) !== parts[(parts.length - 1) % period]) return undefined;
    const body = repeat(count, offsets[period] - offsets[0], this.slice(0, period));
    if (whole === parts.length) return body;
    return new ListBuilder()
      .add(offsets[0], body)
      .add(offsets[whole], this.slice(whole, parts.length))
      .merge()
      .asList();
  }

  /** The shortest period of the steps (a part and the distance to the next), by Knuth, Morris and Pratt's borders. */
  private period(): number {
    const { offsets, parts } = this;
    const steps = parts.length - 1;
    if (steps < 2) return 1;
    const alike = (i: number, j: number): boolean =>
      parts[i] === parts[j] && offsets[i + 1] - offsets[i] === offsets[j + 1] - offsets[j];
    const borders = new Uint32Array(steps);
    for (let i = 1, border = 0; i < steps; i++) {
      while (border > 0 && !alike(i, border)) border = borders[border - 1];
      if (alike(i, border)) border++;
      borders[i] = border;
    }
    return steps - borders[steps - 1];
  }

  private slice(from: number, to: number): Loop {
    const builder = new ListBuilder();
    for (let i = from; i < to; i++) builder.add(this.offsets[i], this.parts[i]);
    return builder.build().loop;
  }

  private asList(): Loop {
    const { offsets, parts } = this;
    if (parts.length === 1) return parts[0];
    return new List(
      new Float64Array(offsets).map((offset) => offset - offsets[0]),
      parts,
    );
  }
}
