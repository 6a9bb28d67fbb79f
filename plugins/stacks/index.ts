import { algorithms } from '../../collectives/index.js';
import { selectionTable } from '../../collectives/table.js';
import type { Plugin } from '../../core/index.js';
import { gni } from '../../devices/gni/index.js';
import { portals3 } from '../../devices/portals3/index.js';
import { portals4 } from '../../devices/portals4/index.js';
import { smp } from '../../devices/smp/index.js';
import { t3d } from '../../devices/t3d/index.js';
import { x1 } from '../../devices/x1/index.js';
import { ofi } from '../fabrics/ofi/index.js';
import { shm } from '../fabrics/shm/index.js';
import { tcp } from '../fabrics/tcp/index.js';
import { pmi } from '../launchers/pmi/index.js';
import { processes } from '../launchers/processes/index.js';
import { threads } from '../launchers/threads/index.js';
import { environment } from '../tools/environment.js';

/** The built-in stacks, by name. */
export const STACKS: Readonly<Record<string, () => Plugin[]>> = {
  default: () => [
    threads(),
    processes(),
    pmi(),
    environment(),
    shm(),
    tcp(),
    ofi(),
    smp(),
    portals3(),
    portals4(),
    gni(),
    t3d(),
    x1(),
    ...algorithms(),
    selectionTable(),
  ],
};
