// The hybrid of "Design and Implementation of MPI on Puma Portals" lays the ranks out as a mesh. Buckets go round its
// rows and trees span its columns, so a width of 1 is a plain tree and a width of p a plain ring.
import { definePlugin, setting } from '../../core/index.js';
import type { CollectiveCalls, AlgorithmCost, Plugin, Steps, Team } from '../../core/index.js';
import { Subteam } from './subteam.js';

type Hybridised = 'bcast' | 'reduce' | 'allreduce';

interface Mesh {
  readonly width: number;
  readonly row: Team;
  readonly column: Team;
}

interface Hybrid<O extends Hybridised> {
  readonly operation: O;
  cost(width: number, height: number, n: number): AlgorithmCost;
  run(mesh: Mesh, call: CollectiveCalls[O]): Steps;
}

function meshOf(team: Team, width: number): Mesh {
  const x = team.rank % width;
  const y = (team.rank - x) / width;
  return {
    width,
    row: new Subteam(team, x, width, (index) => y * width + index),
    column: new Subteam(team, y, team.size / width, (index) => index * width + x),
  };
}

/** The divisor of `p` with the lowest price. */
function cheapestWidth(p: number, price: (width: number) => number): number {
  let best = 1;
  for (let divisor = 1; divisor * divisor <= p; divisor++) {
    if (p % divisor !== 0) continue;
    for (const width of [divisor, p / divisor]) if (price(width) < price(best)) best = width;
  }
  return best;
}

/** Makes the plugin of a hybrid, which runs each call on the mesh that its cost says is best. */
export function defineTreeBucket<O extends Hybridised>({ operation, cost, run }: Hybrid<O>): Plugin {
  return definePlugin({
    kind: 'algorithm',
    name: `${operation}.treeBucket`,
    description: 'Buckets along the rows of a mesh, and trees along its columns',
    settings: {
      messageCost: setting.bytes({
        help: 'The bytes that move in the time of an empty message. The more, the more of the mesh is tree.',
        default: 8192,
        min: 0,
        max: 2 ** 30,
      }),
    },
    create({ messageCost }) {
      const widthFor = (p: number, n: number): number =>
        cheapestWidth(p, (width) => {
          const { messages, bytesMoved } = cost(width, p / width, n);
          return messages * messageCost + bytesMoved;
        });
      return {
        operation,
        name: 'treeBucket',
        restrictions: { commutative: operation !== 'bcast' },
        cost: (p: number, n: number) => cost(widthFor(p, n), p / widthFor(p, n), n),
        run(team: Team, call: CollectiveCalls[Hybridised]) {
          const { bytes } = 'data' in call ? call.data : call.send;
          return run(meshOf(team, widthFor(team.size, bytes)), call as CollectiveCalls[O]);
        },
      };
    },
  });
}
