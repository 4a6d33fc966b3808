/**
 * Runs `update` on request, one run at a time. All requests made during a run share one further run, so a source
 * that is faster than the display builds no queue. While `canRun` is false, requests start nothing.
 */
export class UpdateLoop {
  private isRequested = false
  private isRunning = false
  private finished: Promise<void> | undefined

  constructor(
    private readonly update: () => Promise<void>,
    private readonly canRun: () => boolean = () => true,
  ) {}

  request(): void {
    this.isRequested = true
    if (!this.isRunning) this.finished = this.run()
  }

  /** Resolves when no run is left. An `update` that throws ends the loop for good, and this rejects. */
  async settled(): Promise<void> {
    await this.finished
  }

  private async run(): Promise<void> {
    this.isRunning = true
    while (this.isRequested && this.canRun()) {
      this.isRequested = false
      await this.update()
    }
    this.isRunning = false
  }
}
