const POLL_MS = 100;
const POLLS_ALONE = 5;
/** Standard streams count as active resources, though they keep nothing alive. */
const STREAMS = new Set(['TTYWrap', 'PipeWrap']);

/**
 * Tells a script's pending work from the sockets and timers that its connectors keep between actions, which would hold
 * the process for ever if the script never closed its session. Node does not say who owns a resource, so whatever
 * comes to life during an action and outlives it is taken to be a connector's.
 */
export class Leftovers {
  private readonly owned = new Map<string, number>();
  private beforeAction: Map<string, number> | undefined;
  private quietPolls = 0;

  readonly onBusy = (busy: boolean): void => {
    const now = activeResources();
    const before = this.beforeAction;
    this.beforeAction = busy ? now : undefined;
    // A timer whose callback starts the action is counted until that callback returns.
    if (busy) queueMicrotask(() => (this.beforeAction &&= activeResources()));
    this.quietPolls = 0;
    for (const kind of new Set([...now.keys(), ...this.owned.keys()])) {
      const count = now.get(kind) ?? 0;
      const gained = before ? count - (before.get(kind) ?? 0) : 0;
      this.owned.set(kind, Math.max(0, Math.min(count, (this.owned.get(kind) ?? 0) + gained)));
    }
  };

  /** Resolves when, for a while, no action has run and only the connectors' leftovers have kept the process alive. */
  alone(): Promise<void> {
    return new Promise((resolve) => {
      setInterval(() => {
        const working =
          this.beforeAction || [...activeResources()].some(([kind, count]) => count > (this.owned.get(kind) ?? 0));
        this.quietPolls = working ? 0 : this.quietPolls + 1;
        if (this.quietPolls >= POLLS_ALONE) resolve();
      }, POLL_MS).unref();
    });
  }
}

function activeResources(): Map<string, number> {
  const counts = new Map<string, number>();
  for (const kind of process.getActiveResourcesInfo())
    if (!STREAMS.has(kind)) counts.set(kind, (counts.get(kind) ?? 0) + 1);
  return counts;
}
