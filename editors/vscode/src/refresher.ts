const PAUSE_MS = 120;

/**
 * Turns a burst of calls into few runs of `work`: one at a time, with a pause before each, and
 * always one after the last call. So fast typing never queues requests at the server.
 */
export function refresher(work: () => Promise<void>): () => void {
  let wanted = false;
  let running = false;

  async function drain(): Promise<void> {
    running = true;
    try {
      while (wanted) {
        await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
        wanted = false;
        await work();
      }
    } finally {
      running = false;
    }
  }

  return () => {
    wanted = true;
    if (!running) void drain();
  };
}
