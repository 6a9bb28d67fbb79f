import type { MessagePort } from 'node:worker_threads';
import type { StarterMessage } from '../job/protocol.js';

/** The next message of one of these kinds from the thread that started the rank. */
export function receive<Kind extends StarterMessage['kind']>(
  port: MessagePort,
  ...kinds: Kind[]
): Promise<Extract<StarterMessage, { kind: Kind }>> {
  return new Promise((resolve) => {
    port.on('message', function listen(message: Extract<StarterMessage, { kind: Kind }>) {
      if (!kinds.includes(message.kind)) return;
      port.off('message', listen);
      resolve(message);
    });
  });
}
