package io.evenkeel.protocol.internal.message;

/**
 * How far a worker has followed its coordinator.
 *
 * @param attempt the number of the last attempt that it heard of
 * @param open whether it still waits for that attempt's outcome
 */
public record WorkerProgress(long epoch, long attempt, boolean open) {

  public boolean hasSettled(long number) {
    return attempt > number || (attempt == number && !open);
  }
}
