// Each case is a program for three ranks and its near twin. With `wrong`, the lines that are marked must be flagged.
import { ANY_SOURCE, ANY_TAG, Datatype, IN_PLACE, Op, PROC_NULL, ROOT, startAll, waitAll } from 'tsmpi';

const ints = (length = 2) => new Int32Array(length);
const floats = (length = 2) => new Float32Array(length);
const { INT32, FLOAT32, FLOAT64 } = Datatype;

export const messageCases = {
  'element types'(comm, wrong) {
    if (comm.rank === 0) comm.send(ints(), 1);
    if (comm.rank === 1) comm.recv(wrong ? floats() : ints(4), 0); // error type-mismatch
  },
  'structs with another layout'(comm, wrong) {
    const pair = Datatype.struct([1, 1], [0, 8], [INT32, FLOAT64]);
    const four = Datatype.struct([1, 1, 1, 1], [0, 4, 12, 16], [INT32, FLOAT64, wrong ? FLOAT32 : INT32, FLOAT64]);
    if (comm.rank === 0) comm.send({ data: ints(8), type: pair, count: 2 }, 1);
    if (comm.rank === 1) comm.recv({ data: ints(8), type: four, count: 1 }, 0); // error type-mismatch
  },
  'wildcards waited for out of order'(comm, wrong) {
    if (comm.rank === 0) for (const data of [ints(), floats()]) comm.send(data, 1, 5);
    if (comm.rank !== 1) return;
    const first = comm.irecv(ints(), ANY_SOURCE, ANY_TAG);
    comm.irecv(wrong ? ints() : floats(), 0, 5).wait(); // error type-mismatch
    first.wait();
  },
  'counts that change in their typed array'(comm) {
    const [counts, from, to] = [Int32Array.of(1, 2, 3), ints(6), ints(3)];
    for (let round = 0; round < 2; round++, counts.reverse())
      comm.reduceScatter(from, to, comm.rank === 0 ? counts : [...counts]);
  },
  'a value'(comm, wrong) {
    if (comm.rank === 0) comm.sendValue('text', 2);
    if (comm.rank === 2) comm.recv(wrong ? ints(64) : new Uint8Array(256), 0); // error type-mismatch
  },
  'a matched probe'(comm, wrong) {
    if (comm.rank === 0) comm.send(ints(), 1);
    if (comm.rank === 1) comm.mprobe().recv(wrong ? floats() : ints()); // error type-mismatch
  },
  async 'persistent calls, awaited'(comm, wrong) {
    const send = comm.sendInit(ints(), comm.rank === 0 ? 1 : PROC_NULL);
    const recv = comm.recvInit(wrong ? floats() : ints(), comm.rank === 1 ? 0 : PROC_NULL); // error type-mismatch
    for (let round = 0; round < 3; round++) {
      startAll([send, recv]);
      await Promise.all([send, recv]);
    }
  },
  'a subscriber that sends inside a blocking call'(comm, wrong) {
    if (comm.rank === 0) comm.sendrecv(ints(), 1, 1, wrong ? floats() : ints(), 1, 2); // error type-mismatch
    if (comm.rank === 1) comm.irecv(ints(), 0, 1).completion$.subscribe(() => comm.bsend(ints(), 0, 2));
    comm.barrier();
  },
  'a truncation that is caught'(comm, wrong) {
    if (comm.rank === 0) comm.send(ints(3), 1);
    try {
      if (comm.rank === 1) comm.recv(ints(wrong ? 2 : 3)); // error truncation
    } catch {
      return;
    }
  },
  'a line that is excused'(comm) {
    if (comm.rank === 0) comm.send(ints(), 1);
    // tsmpi-ignore type-mismatch
    if (comm.rank === 1) comm.recv(floats());
  },
  'a send buffer changed'(comm, wrong) {
    const data = ints();
    if (comm.rank === 1) comm.recv(data, 0);
    if (comm.rank !== 0) return;
    const send = comm.isend(data.subarray(0, wrong ? 2 : 1), 1); // error buffer-changed
    data[1] = 7;
    send.wait();
  },
  'the buffer of a nonblocking collective changed'(comm, wrong) {
    const data = ints();
    const sum = comm.iallreduce(data, ints()); // error buffer-changed
    if (!wrong) sum.wait();
    data[0] = 1;
    sum.wait();
  },
  'two receives into one column'(comm, wrong) {
    const [data, type] = [ints(6), Datatype.vector(2, 1, 2, INT32)];
    const first = comm.irecv({ data, type, count: 1 }, comm.rank);
    const second = comm.irecv({ data: data.subarray(wrong ? 2 : 1), type, count: 1 }, comm.rank); // error buffer-overlap
    for (let i = 0; i < 2; i++) comm.send(ints(), comm.rank);
    waitAll([first, second]);
  },
  'the two buffers of sendrecv'(comm, wrong) {
    const data = ints(4);
    comm.sendrecv(data.subarray(0, wrong ? 3 : 2), comm.rank, 0, data.subarray(wrong ? 1 : 2)); // error buffer-overlap
  },
  'a receive type that repeats bytes'(comm, wrong) {
    const type = Datatype.indexed([1, 1], [2, wrong ? 2 : 0], INT32);
    comm.sendrecv(ints(), comm.rank, 0, { data: ints(4), type, count: 1 }); // error buffer-overlap
  },
  'a ready send'(comm, wrong) {
    if (wrong) comm.barrier();
    const recv = comm.irecv(ints(), comm.rank === 1 ? 0 : PROC_NULL);
    if (!wrong) comm.barrier();
    if (comm.rank === 0) comm.rsend(ints(), 1); // error ready-send
    recv.wait();
  },
  'a ring that sends first'(comm, wrong) {
    const [next, previous] = [(comm.rank + 1) % 3, (comm.rank + 2) % 3];
    const sendsFirst = wrong || comm.rank > 0;
    if (!sendsFirst) comm.recv(ints(), previous);
    comm.send(ints(), next); // warning needs-buffering
    if (sendsFirst) comm.recv(ints(), previous);
  },
  'a send across a barrier'(comm, wrong) {
    if (comm.rank === 0) comm[wrong ? 'send' : 'bsend'](ints(), 1); // warning needs-buffering
    comm.barrier();
    if (comm.rank === 1) comm.recv(ints(), 0);
  },
  'a send that a wildcard receives too late'(comm, wrong) {
    if (comm.rank === 0) comm[wrong ? 'send' : 'bsend'](ints(), 1, 1); // warning needs-buffering
    if (comm.rank === 0) comm.send(ints(), 1, 2);
    if (comm.rank === 1) for (const tag of [2, 1]) comm.recv(ints(), ANY_SOURCE, tag);
  },
  'a request never waited for'(comm, wrong) {
    if (comm.rank === 1) comm.recv(ints(), 0);
    if (comm.rank !== 0) return;
    const send = comm.isend(ints(), 1); // warning request-left
    if (!wrong) send.wait();
  },
  'a receive that nothing matches'(comm, wrong) {
    const recv = comm.irecv(ints(), 0, 9); // warning request-left, error request-left
    if (wrong) return;
    recv.cancel();
    recv.wait();
  },
  'a message never received'(comm, wrong) {
    if (comm.rank === 0) comm.bsend(ints(), 1, 3); // error message-left
    if (comm.rank === 1 && !wrong) comm.recv(ints(), 0, 3);
  },
};

export const collectiveCases = {
  'another call'(comm, wrong) {
    const call = wrong && comm.rank === 1 ? 'scanInit' : 'allreduceInit';
    comm[call](ints(), ints()); // error collective-order
  },
  'a call that a rank leaves out'(comm, wrong) {
    if (comm.rank > 0 || !wrong) comm.barrierInit(); // error collective-order
  },
  'another root'(comm, wrong) {
    comm.bcastInit(ints(), wrong ? comm.rank % 2 : 1); // error collective-root
  },
  'another operator'(comm, wrong) {
    comm.allreduce(IN_PLACE, ints(), wrong && comm.rank === 2 ? Op.MAX : Op.SUM); // error collective-op
  },
  'another operator on values'(comm, wrong) {
    comm.allreduceValue(1, wrong && comm.rank === 2 ? Op.MAX : Op.MIN); // error collective-op
  },
  'another size'(comm, wrong) {
    const counts = [1, 2, wrong ? 2 : 3];
    comm.gathervInit(ints(comm.rank + 1), { data: ints(6), counts }, 1); // error collective-size
  },
  'another type'(comm, wrong) {
    comm.bcast(wrong && comm.rank === 1 ? floats() : ints()); // error type-mismatch
  },
  'another type across an intercommunicator'(comm, wrong) {
    const side = comm.split(comm.rank === 2 ? 1 : 0);
    const inter = side.createIntercomm(0, comm, comm.rank === 2 ? 0 : 2);
    inter.reduce(ints(), ints(), Op.MAX, [PROC_NULL, ROOT, 1][comm.rank]);
    const [send, recv] = comm.rank === 2 ? [floats(3), ints(2)] : [ints(1), wrong ? ints(3) : floats(3)];
    inter.allgather(send, recv); // error type-mismatch
  },
  'another type from a neighbour'(comm, wrong) {
    const line = comm.createCart([3]);
    const [send, recv] = comm.rank === 1 ? [floats(1), ints(2)] : [ints(1), wrong ? ints(2) : floats(2)];
    line.neighborAllgather(send, recv); // error type-mismatch
  },
};
