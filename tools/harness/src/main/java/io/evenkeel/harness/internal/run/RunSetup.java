package io.evenkeel.harness.internal.run;

import io.evenkeel.bridge.BalancedTopologyBuilder;
import io.evenkeel.bridge.Balancing;
import io.evenkeel.harness.internal.topology.FeedClientHook;
import io.evenkeel.harness.internal.topology.FeedProtocol;
import io.evenkeel.harness.internal.topology.FeedSpout;
import io.evenkeel.harness.internal.topology.RowIds;
import io.evenkeel.harness.internal.topology.RowUnpacker;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.apache.storm.Config;
import org.apache.storm.generated.StormTopology;
import org.apache.storm.topology.TopologyBuilder;
import org.jspecify.annotations.Nullable;

/**
 * How a job is run.
 *
 * @param tasks standby tasks included
 * @param cost the wait for each tuple
 * @param length how long to feed it; null for one pass over the source
 * @param stateBytes the ballast in each key's state
 * @param split whether Evenkeel may split the keys of an operator that can merge them
 */
public record RunSetup(
    Job job,
    Grouping grouping,
    int tasks,
    int workers,
    Duration cost,
    @Nullable Duration length,
    Balancing balancing,
    int stateBytes,
    boolean exactlyOnce,
    boolean split) {

  public static final int SPOUTS = 2;
  private static final int MAX_PENDING = 1000;

  /** With no ballast, at least once, and with every key whole. */
  public RunSetup(
      Job job,
      Grouping grouping,
      int tasks,
      int workers,
      Duration cost,
      @Nullable Duration length,
      Balancing balancing) {
    this(job, grouping, tasks, workers, cost, length, balancing, 0, false, false);
  }

  /** The same, with keys that may be split. */
  public RunSetup splitting() {
    return new RunSetup(
        job, grouping, tasks, workers, cost, length, balancing, stateBytes, exactlyOnce, true);
  }

  /** How tuples reach the counting bolt. */
  public enum Grouping {
    EVENKEEL,
    FIELDS,
    PKG,
    SHUFFLE;

    /** Whether each key's state is on one task. */
    public boolean keepsKeysWhole() {
      return this == EVENKEEL || this == FIELDS;
    }

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** The controller's URL is null for Storm's own groupings. */
  StormTopology topology(
      RowSupplier source, FeedProtocol.Address feed, @Nullable String controller) {
    TopologyBuilder builder =
        controller == null ? new TopologyBuilder() : new BalancedTopologyBuilder(controller);
    builder.addWorkerHook(new FeedClientHook(feed));
    List<String> fields = IntStream.range(0, source.width()).mapToObj(i -> "field" + i).toList();
    RowUnpacker unpacker = job.unpacker(fields);
    builder.setSpout(
        "feed",
        new FeedSpout(exactlyOnce ? RowIds.addedTo(unpacker) : unpacker, job.rate() / SPOUTS),
        SPOUTS);
    job.wire(new JobTopologyBuilder(builder, this, balancingFor(source)), "feed", fields);
    return builder.createTopology();
  }

  /**
   * Ids last for the two timeouts that a replay may take, and as long again for a worker's restart.
   */
  private Balancing balancingFor(RowSupplier source) {
    if (!exactlyOnce) {
      return balancing;
    }
    Balancing once =
        balancing.exactlyOnce(RowIds.FIELD).idHorizon(messageTimeout(source).multipliedBy(4));
    return job.operators().size() > 1 ? once.emitIds(RowIds.FIELD) : once;
  }

  Config conf(RowSupplier source) {
    Config conf = new Config();
    conf.setNumWorkers(workers);
    conf.setMaxSpoutPending(MAX_PENDING / SPOUTS);
    conf.setMessageTimeoutSecs((int) messageTimeout(source).toSeconds());
    if (!job.acked()) {
      conf.setNumAckers(0);
      conf.remove(Config.TOPOLOGY_MAX_SPOUT_PENDING);
    }
    job.configure(conf);
    return conf;
  }

  /** Long enough for all that is pending to queue at one task: a replay would count twice. */
  Duration messageTimeout(RowSupplier source) {
    return cost.multipliedBy(2L * MAX_PENDING * source.eventsPerRow()).plusSeconds(30);
  }
}
