// smp, which also hands a test the Job that otherwise only plugins see, as a global.
import { definePlugin, smp } from 'tsmpi';

export default function probe() {
  const inner = smp();
  return definePlugin({
    ...inner,
    create(...args) {
      const device = inner.create(...args);
      return { ...device, open: (context) => ((globalThis.job = context.job), device.open(context)) };
    },
  });
}
