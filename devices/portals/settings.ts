import { setting } from '../../core/index.js';

export const bypass = setting.boolean({
  help: 'Let a sender fill a posted receive in mpi.alloc memory while the receiver computes.',
  default: true,
});
