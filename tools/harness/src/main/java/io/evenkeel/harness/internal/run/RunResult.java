package io.evenkeel.harness.internal.run;

import java.util.List;

/**
 * A run's figures. Throughput, imbalance, loads and latency are over its second half.
 *
 * @param events the keyed tuples: rows, words, or those of a chain's first join
 * @param replayed the keyed tuples that were emitted again
 * @param lostWorker whether a worker ended early, so that replayed tuples may count twice
 * @param exactlyOnce whether they must not
 * @param wrongKeys the keys whose final state differs from a sequential count by more than that
 * @param splitKeys the keys that Evenkeel split at some time
 */
public record RunResult(
    String grouping,
    long events,
    long keys,
    long failed,
    long replayed,
    boolean lostWorker,
    boolean exactlyOnce,
    long wrongKeys,
    long migrations,
    long aborts,
    long movedKeys,
    int tableSize,
    int splitKeys,
    double throughput,
    double imbalance,
    List<Long> loads,
    Latency latencyMs,
    WholeRun wholeRun) {

  /** From a row's emit to its ack. */
  public record Latency(double p50, double p99) {}

  /**
   * From the first tuple to the run's end.
   *
   * @param worstSecond the fewest tuples in a full second; the throughput, if the run had none
   */
  public record WholeRun(double throughput, double worstSecond, Latency latencyMs) {}

  public String check() {
    if (wrongKeys > 0) {
      return "%,d keys differ from the sequential count%s"
          .formatted(
              wrongKeys, lostWorker ? "; a worker was lost, and any state not in a store" : "");
    }
    if (exactlyOnce) {
      return "all %,d keys have exactly the sequential count, after %,d replays%s"
          .formatted(keys, replayed, lostWorker ? " and a lost worker" : "");
    }
    return lostWorker
        ? "a worker was lost; all %,d keys have the sequential count, plus at most their replays (%,d)"
            .formatted(keys, replayed)
        : "all %,d keys have exactly the sequential count".formatted(keys);
  }

  public String text() {
    return """
    events      %,d (%,d failed)
    whole run   %,.0f tuples/s, %,.0f in the worst second; p50 %,.1f ms, p99 %,.1f ms
    throughput  %,.0f tuples/s in the second half
    imbalance   %.2f
    latency     p50 %,.1f ms, p99 %,.1f ms
    migrations  %,d (%,d aborted), moving %,d keys; %,d in the table, %,d split
    check       %s
    """
        .formatted(
            events,
            failed,
            wholeRun.throughput(),
            wholeRun.worstSecond(),
            wholeRun.latencyMs().p50(),
            wholeRun.latencyMs().p99(),
            throughput,
            imbalance,
            latencyMs.p50(),
            latencyMs.p99(),
            migrations,
            aborts,
            movedKeys,
            tableSize,
            splitKeys,
            check());
  }
}
