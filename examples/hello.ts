// tsmpi run -n 4 examples/hello.ts
import { init } from 'tsmpi';

const { world } = await init();

console.log(`Hello from rank ${world.rank} of ${world.size}`);
