// For each pair of lists of elements, sends the one into the other.
import { runInThisContext } from 'node:vm';
import { Datatype } from 'tsmpi';

function bufferOf({ elements, count }) {
  const types = elements.map((name) => Datatype[name]);
  const type = Datatype.struct(
    types.map(() => 1),
    types.map((_, i) => 8 * i),
    types,
  );
  return { data: new Float64Array(elements.length * count), type, count };
}

export default function ({ world }, pairs) {
  for (const [index, [sent, taken]] of pairs.entries()) {
    // Findings at one line count once, so each pair gets a script of its own.
    const exchange = runInThisContext('(comm, from, to) => comm.sendrecv(from, 0, 0, to)', `/pair-${index}.js`);
    exchange(world, bufferOf(sent), bufferOf(taken));
  }
}
