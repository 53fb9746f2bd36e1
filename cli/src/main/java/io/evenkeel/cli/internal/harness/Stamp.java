package io.evenkeel.cli.internal.harness;

/**
 * A row's place in the stream.
 *
 * @param sequence its number, from 0
 * @param watermark every row with a lower number had been acked when this one was handed out
 * @param millis how long the run had lasted by then
 */
public record Stamp(long sequence, long watermark, long millis) {
  /** The stamp of the row that comes this many later in the same bundle. */
  public Stamp plus(int rows) {
    return new Stamp(sequence + rows, watermark, millis);
  }
}
