package io.evenkeel.harness.internal.topology;

/**
 * A row's place in the stream.
 *
 * @param sequence its number, from 0
 * @param watermark every row with a lower number had been acked when this one was handed out
 * @param millis how long the run had lasted by then
 */
public record RowStamp(long sequence, long watermark, long millis) {
  /** The stamp of the row that comes this many later in the same bundle. */
  public RowStamp plus(int rows) {
    return new RowStamp(sequence + rows, watermark, millis);
  }
}
