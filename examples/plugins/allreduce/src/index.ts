// A pipeline. Segments of the vector flow from rank 0 to the last rank, gathering each contribution on the way, and
// then flow back. Operands combine strictly from left to right, so a sum has the bits that a serial loop gives.
// Cost, with s segments: 2(p + s − 2)·(α + (n/s)·β) + (p + s − 2)·(n/s)·γ.
import { defineAlgorithm, type Plugin, type ReductionCall, type Steps, type Team } from 'tsmpi';

const SEGMENT_BYTES = 32 * 1024;

function* pipeline(team: Team, { send, recv, reduction }: ReductionCall): Steps {
  if (recv.bytes === 0) return;
  const [first, last] = [team.rank === 0, team.rank === team.size - 1];
  const step = Math.ceil(SEGMENT_BYTES / reduction.itemBytes) * reduction.itemBytes;
  const segments = Array.from({ length: Math.ceil(recv.bytes / step) }, (_, i) =>
    recv.slice(i * step, Math.min(step, recv.bytes - i * step)),
  );
  const scratch = team.scratch(segments[0].bytes);
  recv.copyFrom(send);

  for (const segment of segments) {
    if (!first) {
      const lower = scratch.slice(0, segment.bytes);
      team.recv(lower, team.rank - 1);
      yield;
      reduction.apply(lower, segment);
    }
    if (!last) team.send(segment, team.rank + 1);
  }
  // The results will overwrite what is being sent.
  yield;

  for (const segment of segments) {
    if (!last) {
      team.recv(segment, team.rank + 1);
      yield;
    }
    if (!first) team.send(segment, team.rank - 1);
  }
}

export default function chain(): Plugin {
  const description = 'Segments flow up the ranks and back';
  return defineAlgorithm({ operation: 'allreduce', name: 'chain', description, run: pipeline });
}
