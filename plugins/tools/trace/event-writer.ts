// Formats trace events.
import { writeFileSync } from 'node:fs';
import { HEADER_NAME, threadOf, type CallArguments, type TraceHeader } from './format.js';

/** A slice of a rank's track. */
export interface Slice {
  name: string;
  category: string;
  start: number;
  args: CallArguments;
}

/** One end of a message. */
export interface MessageEnd {
  rank: number;
  time: number;
}

export const toNanoseconds = (microseconds: number): number => Math.round(microseconds * 1000) / 1000;

export class EventWriter {
  private text = '';
  private messages = 0;
  private readonly tracks: string[];

  /** Times are written from `zero`. A node is a process to the viewer, numbered after the threads. */
  constructor(
    private readonly descriptor: number,
    private readonly zero: number,
    header: TraceHeader,
    hosts: readonly string[],
  ) {
    const { nodes } = header;
    const processOf = (node: number): number => threadOf(nodes.length + node);
    this.tracks = nodes.map((node, rank) => `"pid":${processOf(node)},"tid":${threadOf(rank)}`);
    const metadata = (name: string, rank: number, args: object): string =>
      `{"ph":"M","name":"${name}",${this.tracks[rank]},"args":${JSON.stringify(args)}}`;
    this.text = `{"traceEvents":[\n${metadata(HEADER_NAME, 0, header)}`;
    const named = new Set<number>();
    nodes.forEach((node, rank) => {
      if (!named.has(node)) this.add(metadata('process_name', rank, { name: `node ${node} (${hosts[rank]})` }));
      named.add(node);
      this.add(metadata('thread_name', rank, { name: `rank ${rank}` }));
      this.add(metadata('thread_sort_index', rank, { sort_index: rank }));
    });
  }

  /** Whether enough text has gathered to be worth a write. */
  get full(): boolean {
    return this.text.length > 2 ** 18;
  }

  slice(rank: number, { name, category, start, args }: Slice, end: number): void {
    const duration = toNanoseconds(this.since(end) - this.since(start));
    const what = `"cat":"${category}","name":${JSON.stringify(name)},"args":${JSON.stringify(args)}`;
    this.add(`{"ph":"X",${this.place(rank, start)},"dur":${duration},${what}}`);
  }

  instant(rank: number, time: number, category: string, name: string, args: object): void {
    const what = `"cat":"${category}","name":${JSON.stringify(name)},"args":${JSON.stringify(args)}`;
    this.add(`{"ph":"i","s":"t",${this.place(rank, time)},${what}}`);
  }

  /** An arrow between the slices that enclose its ends. A message that nobody received has only the first. */
  message(from: MessageEnd, to: MessageEnd | undefined, collective: boolean, args: object): void {
    const flow = `"cat":"message","name":"${collective ? 'collective' : 'message'}","id":${++this.messages}`;
    this.add(`{"ph":"s",${this.place(from.rank, from.time)},${flow},"args":${JSON.stringify(args)}}`);
    if (to !== undefined) this.add(`{"ph":"f","bp":"e",${this.place(to.rank, to.time)},${flow}}`);
  }

  flush(): void {
    writeFileSync(this.descriptor, this.text);
    this.text = '';
  }

  end(): void {
    this.text += '\n],"displayTimeUnit":"ns"}\n';
    this.flush();
  }

  private since(time: number): number {
    return toNanoseconds(time - this.zero);
  }

  private place(rank: number, time: number): string {
    return `${this.tracks[rank]},"ts":${this.since(time)}`;
  }

  private add(event: string): void {
    this.text += `,\n${event}`;
  }
}
