// A tool that makes every standard send synchronous. MPI lets a send wait for its receive, so a correct program runs
// as before, and one that counts on buffering deadlocks on a laptop and not first on a cluster with longer messages.
import { Communicator, definePlugin, Op, type Plugin, type Tool } from 'tsmpi';

const SYNCHRONOUS = new Map([
  ['send', 'ssend'],
  ['isend', 'issend'],
  ['sendInit', 'ssendInit'],
]);

function createTool(): Tool {
  let replaced = 0;
  return {
    // The ranks add up their counts, so all need the tool.
    collective: true,
    around({ name, target, args }, proceed) {
      const stricter = SYNCHRONOUS.get(name);
      if (!stricter || !(target instanceof Communicator)) return proceed();
      replaced++;
      return Reflect.apply(Reflect.get(target, stricter), target, args);
    },
    stop({ world }) {
      const total = world.reduceValue(replaced, Op.SUM);
      if (world.rank === 0) console.log(`unbuffered: ${total} sends were made synchronous`);
    },
  };
}

export default function unbuffered(): Plugin {
  const description = 'Makes standard sends synchronous';
  return definePlugin({ kind: 'tool', name: 'unbuffered', description, apiVersion: 1, create: createTool });
}
