package io.evenkeel.sim.internal.check;

/** One incarnation of a worker, from its start until it crashes. */
public final class WorkerIncarnation {
  private final int slot;
  private final String name;
  private boolean running = true;
  private boolean zombie;

  /** The slot stands for the senders and tasks that each incarnation of this worker runs. */
  public WorkerIncarnation(int slot, int generation) {
    this.slot = slot;
    this.name = "worker " + slot + (generation == 0 ? "" : "." + generation);
  }

  public int slot() {
    return slot;
  }

  public boolean running() {
    return running;
  }

  /** Whether Storm has given it up, and with it all that it has in memory. It may still run. */
  public boolean gone() {
    return zombie || !running;
  }

  public void crash() {
    running = false;
  }

  public void becomeZombie() {
    zombie = true;
  }

  boolean wasZombie() {
    return zombie;
  }

  @Override
  public String toString() {
    return name;
  }
}
