package io.evenkeel.harness.internal.topology;

import io.evenkeel.protocol.internal.wire.WireCodec;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a worker and the command say to each other: always a request, then its reply. */
public final class FeedProtocol {
  private FeedProtocol() {}

  /** Where the command listens on loopback, and the secret that it expects first. */
  public record Address(int port, long secret) implements Serializable {}

  /** Rows for the spouts. The command hands a bundle out again if its worker dies. */
  public record Bundle(long number, RowStamp first, List<List<String>> rows) {}

  /** One key's final state. The key is a string or a list of them. */
  public record Result(Object key, long value) {}

  /** A piece of one task's final state, and how many tasks hand one in. */
  public record Results(int task, int tasks, List<Result> results, boolean last) {}

  /**
   * A tuple sent at a fixed rate: its first field, when it was due by the clock, and its latency.
   */
  public record Timed(String key, long dueMillis, long micros) {}

  /**
   * What has happened in a worker since its last request.
   *
   * @param applied the tuples that each task has applied
   * @param latencyMicros for each row that was acked
   * @param failed the rows that failed; they are emitted again only once the command knows
   * @param completed the bundles whose rows are all acked
   * @param split the keys of which it has seen a part for the first time
   * @param spouts the spouts that have asked for rows
   * @param wanted how many more bundles it would like
   */
  @SuppressWarnings("ArrayRecordComponent")
  public record Request(
      Map<Integer, Long> applied,
      int[] latencyMicros,
      List<Timed> timed,
      List<List<String>> failed,
      List<Long> completed,
      List<Object> split,
      List<Integer> spouts,
      int wanted,
      @Nullable Results results) {}

  /**
   * The command's answer.
   *
   * @param draining whether the rest of the run is not measured, so that tuples need not wait
   */
  public record Reply(List<Bundle> bundles, boolean draining) {}

  public static void write(DataOutputStream out, Object message) throws IOException {
    byte[] bytes = WireCodec.encode(message);
    out.writeInt(bytes.length);
    out.write(bytes);
    out.flush();
  }

  public static <T> T read(DataInputStream in, Class<T> type) throws IOException {
    byte[] bytes = new byte[in.readInt()];
    in.readFully(bytes);
    return WireCodec.decode(bytes, type);
  }
}
