package io.evenkeel.bench.internal.storm;

import com.fasterxml.jackson.annotation.JsonValue;
import io.evenkeel.harness.internal.run.CountingJob;
import io.evenkeel.harness.internal.run.Job;
import io.evenkeel.harness.internal.run.RunSetup.Grouping;
import java.time.Duration;
import java.util.Locale;

/** A way to send tuples to an operator's tasks. Those of Evenkeel are named by their algorithm. */
public enum GroupingPeer {
  FIELDS(Grouping.FIELDS),
  SHUFFLE(Grouping.SHUFFLE),
  /** Partial key grouping that merges after each tuple, which is best for its latency. */
  PKG(Grouping.PKG),
  /** Partial key grouping that merges every 10 ms, as in the paper. */
  PKG_10MS(Grouping.PKG),
  READJ(Grouping.EVENKEEL),
  MIN_TABLE(Grouping.EVENKEEL),
  MIXED(Grouping.EVENKEEL),
  LEAN(Grouping.EVENKEEL),
  /** Lean, with a count whose keys may be split. */
  SPLIT(Grouping.EVENKEEL);

  final Grouping grouping;

  GroupingPeer(Grouping grouping) {
    this.grouping = grouping;
  }

  /** The planner, for a peer of Evenkeel's. */
  String algorithm() {
    return (this == SPLIT ? LEAN : this).toString();
  }

  /** The job that counts keys under this peer. */
  Job counting() {
    return grouping == Grouping.PKG
        ? new MergedCount(Duration.ofMillis(this == PKG ? 0 : 10))
        : CountingJob.COUNT;
  }

  @JsonValue
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
