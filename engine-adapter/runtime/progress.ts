/** How far an action has come. The totals grow as it reaches further sources. */
export interface Progress {
  /** Rows read from sources. */
  readonly rows: number;
  readonly partitionsDone: number;
  readonly partitions: number;
  /** True in the last report of an action, whether it succeeded or not. */
  readonly done: boolean;
}

export class ProgressMeter {
  private state: Progress = { rows: 0, partitionsDone: 0, partitions: 0, done: false };

  constructor(private readonly listener: ((progress: Progress) => void) | undefined) {}

  add({ rows = 0, partitionsDone = 0, partitions = 0, done = false }: Partial<Progress>): void {
    const { state } = this;
    if (!this.listener || state.done) return;
    this.state = {
      rows: state.rows + rows,
      partitionsDone: state.partitionsDone + partitionsDone,
      partitions: state.partitions + partitions,
      done,
    };
    this.listener(this.state);
  }
}
