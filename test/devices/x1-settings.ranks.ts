import { expectOverflow, expectSteps } from '../support/protocol.js';
import { suite } from '../support/suite.js';

export default suite({
  'a standard message up to the limit is buffered'(comm, mpi, data) {
    const receiver = 'in pointer, in get, out acknowledge';
    const [buffered, staged] = ['buffer, out pointer, in acknowledge', 'out pointer, out stage, in acknowledge'];
    for (const bytes of [513, 2048]) expectSteps(comm, mpi, data, { bytes, sender: buffered, receiver });
    expectSteps(comm, mpi, data, { bytes: 2049, sender: staged, receiver });
    expectSteps(comm, mpi, data, { bytes: 513, mode: 'issend', sender: staged, receiver });
  },

  'with flow control off, passing the limit is an error'(comm, _, data) {
    expectOverflow(comm, data, 'x1');
  },
});
