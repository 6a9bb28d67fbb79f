import { setting } from '../../../core/index.js';

export const SETTINGS = {
  off: setting.boolean({
    help: 'Ignore mpiexec and srun, so that each process is a job of its own. Set it by flag or variable.',
    default: false,
  }),
  secretFile: setting.text({
    help: "A private file on every host, from which the job's secret is derived. Set it by flag or variable.",
    default: '',
  }),
};
