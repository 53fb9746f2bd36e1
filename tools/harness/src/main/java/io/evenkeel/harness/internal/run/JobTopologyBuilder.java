package io.evenkeel.harness.internal.run;

import io.evenkeel.bridge.BalancedTopologyBuilder;
import io.evenkeel.bridge.Balancing;
import io.evenkeel.bridge.KeyedBolt;
import io.evenkeel.harness.internal.topology.BallastBolt;
import io.evenkeel.harness.internal.topology.MergingBolt;
import io.evenkeel.harness.internal.topology.MeteredBolt;
import io.evenkeel.harness.internal.topology.PlainBolt;
import io.evenkeel.harness.internal.topology.ResultReader;
import io.evenkeel.harness.internal.topology.RowIds;
import io.evenkeel.harness.internal.topology.StateMerger;
import java.time.Duration;
import org.apache.storm.Config;
import org.apache.storm.topology.BoltDeclarer;
import org.apache.storm.topology.IBasicBolt;
import org.apache.storm.topology.TopologyBuilder;
import org.apache.storm.tuple.Fields;
import org.jspecify.annotations.Nullable;

/** Adds a job's bolts to a topology, under the run's grouping and with its meters. */
public record JobTopologyBuilder(TopologyBuilder builder, RunSetup setup, Balancing balancing) {
  /**
   * Adds one of the job's operators.
   *
   * @param reading null unless its final state is the job's result
   */
  public <S> BoltDeclarer operator(
      String id, KeyedBolt<S> bolt, Fields key, @Nullable ResultReader<S> reading) {
    return operator(id, bolt, key, reading, null);
  }

  /** The same for an operator whose keys a run may split, if it has a merger. */
  public <S> BoltDeclarer operator(
      String id,
      KeyedBolt<S> bolt,
      Fields key,
      @Nullable ResultReader<S> reading,
      @Nullable StateMerger<S> merger) {
    return setup.stateBytes() == 0
        ? metered(id, bolt, key, reading, merger)
        : metered(
            id,
            new BallastBolt<>(bolt, setup.stateBytes()),
            key,
            reading == null ? null : BallastBolt.checking(reading),
            merger == null ? null : BallastBolt.merging(merger));
  }

  private <S> BoltDeclarer metered(
      String id,
      KeyedBolt<S> bolt,
      Fields key,
      @Nullable ResultReader<S> reading,
      @Nullable StateMerger<S> merger) {
    boolean first = id.equals(setup.job().operators().get(0));
    MeteredBolt<S> metered = new MeteredBolt<>(bolt, setup.cost(), first, reading);
    if (builder instanceof BalancedTopologyBuilder balanced) {
      KeyedBolt<S> keyed =
          setup.split() && merger != null ? new MergingBolt<>(metered, merger) : metered;
      return balanced.setBolt(id, keyed, setup.tasks(), balancing);
    }
    return builder.setBolt(id, new PlainBolt<>(metered, key), setup.tasks());
  }

  /** Adds a run's only operator as the ordinary bolt that plain Storm gets, with keyed fields. */
  public BoltDeclarer ordinaryOperator(String id, KeyedBolt<Long> bolt, Fields key) {
    PlainBolt<Long> plain =
        new PlainBolt<>(new MeteredBolt<>(bolt, setup.cost(), true, ResultReader.counts()), key);
    return ((BalancedTopologyBuilder) builder)
        .setBolt(id, plain, setup.tasks(), setup.balancing().keyedFields("cells"));
  }

  /** Has Storm's ticks end an operator's intervals where Evenkeel does not. */
  public BoltDeclarer withIntervals(BoltDeclarer operator) {
    return builder instanceof BalancedTopologyBuilder
        ? operator
        : operator.addConfiguration(Config.TOPOLOGY_TICK_TUPLE_FREQ_SECS, 1);
  }

  /** Adds a bolt that splits the spout's rows. */
  public void splitter(String id, IBasicBolt bolt, String spout) {
    builder
        .setBolt(id, setup.exactlyOnce() ? RowIds.passedBy(bolt) : bolt, 2)
        .shuffleGrouping(spout);
  }

  /**
   * Adds a last bolt that has no wait, and whose keys never move. Its final state is the result.
   */
  public BoltDeclarer sink(String id, KeyedBolt<Long> bolt, Fields key, int tasks) {
    KeyedBolt<Long> metered = new MeteredBolt<>(bolt, Duration.ZERO, false, ResultReader.counts());
    return setup.exactlyOnce() && builder instanceof BalancedTopologyBuilder balanced
        ? balanced.setBolt(id, metered, tasks, balancing.manual().activeTasks(tasks))
        : builder.setBolt(id, new PlainBolt<>(metered, key), tasks);
  }

  /** Subscribes an operator to a sender by the run's grouping. */
  public void group(BoltDeclarer operator, String sender, Fields key) {
    switch (setup.grouping()) {
      case EVENKEEL, FIELDS -> operator.fieldsGrouping(sender, key);
      case PKG -> operator.partialKeyGrouping(sender, key);
      case SHUFFLE -> operator.shuffleGrouping(sender);
    }
  }
}
