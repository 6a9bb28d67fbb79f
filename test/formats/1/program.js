// What trace.json records.
import { init } from 'tsmpi';

const { world } = await init();
const data = new Float64Array(3);
if (world.rank === 0) world.send(data, 1, 7);
else world.recv(data, 0, 7);
world.bcast(data, 1);
